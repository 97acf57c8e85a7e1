using KoopmanDsl.Design.Regulators;

namespace KoopmanDsl.Design;

/// <summary>Designs controllers from data, as the build does.</summary>
public static partial class ControllerDesign
{
    /// <summary>Fits a model, solves the design's SOS program, and checks the proof exactly.</summary>
    /// <returns>A controller whose proof has passed the check.</returns>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public static Controller Run(DesignSpec spec, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        DesignSession.Run(options, null, session => RunIn(spec, data, session), cancellation);

    /// <summary>Designs again from new data, by solving the program that was compiled into the app.</summary>
    /// <returns>A controller whose proof has passed the check.</returns>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public static Controller Redesign(
        SosConstraints constraints, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        DesignSession.Run(
            options, CompiledPrograms.Read(constraints.WriteTo), session => RunIn(constraints.Spec, data, session), cancellation);

    internal static Controller RunIn(DesignSpec spec, DataSet data, DesignSession session) =>
        new(LogCauses.Explain(data, () => SosDesigner.For(spec).Design(spec, data, session), session.Cancellation));
}
