using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using KoopmanDsl.Design.Tracking;

namespace KoopmanDsl.Design;

public static partial class ControllerDesign
{
    /// <summary>Fits the lifting's model, tunes a controller that follows set points, and checks its proof exactly.</summary>
    /// <param name="spec">The signals, and what is asked of the loop.</param>
    /// <param name="data">Its input columns are the inputs, then the disturbances.</param>
    /// <param name="cancellation">Stops the design.</param>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    [OverloadResolutionPriority(1)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter, which is required, tells the overloads apart.")]
    public static TrackingController Tune(TrackingSpec spec, DataSet data, CancellationToken cancellation = default) =>
        Tune(spec, LawForm.Full, data, cancellation);

    /// <summary>Tunes again from new data, for the declaration that was compiled into the app.</summary>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter, which is required, tells the overloads apart.")]
    public static TrackingController Redesign(TrackingConstraints constraints, DataSet data, CancellationToken cancellation = default) =>
        Tune(constraints.Spec, data, cancellation);

    /// <summary>Fits the lifting's model, tunes a PID loop for each set point, and checks their proof exactly.</summary>
    /// <remarks>The certificate has the settings.</remarks>
    /// <inheritdoc cref="Tune(TrackingSpec, DataSet, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter, which is required, tells the overloads apart.")]
    public static TrackingController Tune(PidSpec spec, DataSet data, CancellationToken cancellation = default)
    {
        TrackingSpec limits = new(spec.Lifting)
        {
            MaxSensitivity = spec.MaxSensitivity,
            InputNoise = spec.InputNoise,
            SettlingTime = spec.SettlingTime,
            SampleTime = spec.SampleTime,
            Controlled = spec.Controlled,
            Timeout = spec.Timeout,
        };
        return Tune(limits, spec.NoDerivative ? LawForm.Pi : LawForm.Pid, data, cancellation);
    }

    /// <inheritdoc cref="Redesign(TrackingConstraints, DataSet, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter, which is required, tells the overloads apart.")]
    public static TrackingController Redesign(PidConstraints constraints, DataSet data, CancellationToken cancellation = default) =>
        Tune(constraints.Spec, data, cancellation);

    private static TrackingController Tune(TrackingSpec spec, LawForm form, DataSet data, CancellationToken cancellation)
    {
        DesignResult Design() =>
            DesignSession.Run(null, null, session => TrackingDesigner.Design(spec, data, session, form: form), cancellation);
        return new(LogCauses.Explain(data, Design, cancellation));
    }
}
