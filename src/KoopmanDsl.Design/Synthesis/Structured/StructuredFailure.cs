using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Programs;
using static System.FormattableString;

namespace KoopmanDsl.Design.Synthesis.Structured;

/// <summary>Works out why a <c>Structured</c> search found no law, and what to try.</summary>
internal static class StructuredFailure
{
    public static KoopmanException NoLaw(DesignSpec spec, DataSet data, OutputFit fit, StructuredSearch search, CancellationToken cancellation)
    {
        string rate = spec.DecayRate is { } declared ? Invariant($" at DecayRate = {declared}") : "";
        string slower = spec.DecayRate is null ? "" : " Or raise DecayRate, or leave it unset.";
        if (search.EasiestStatus is SdpStatus.Optimal or SdpStatus.NearOptimal)
        {
            return new(
                Fault.Infeasible,
                $"Every region that could be certified{rate} has collapsed to a point: the input can hold the plant only next to the operating point. "
                + $"Check that the input acts on the plant, and widen its range.{slower}");
        }

        if (search.EasiestStatus != SdpStatus.PrimalInfeasible)
        {
            return new(
                Fault.Undecided,
                $"The design is undecided, neither verified nor shown infeasible: the solver ended as {search.EasiestStatus}. {ModelAdvice(spec, data, fit, cancellation)}");
        }

        return search.IsFeasibleWithoutResidual()
            ? new(
                Fault.Infeasible,
                $"No controller can be certified{rate}, because the model is too uncertain: it could be stabilised if it were exact, "
                + $"but not against every error that the data allow. {ModelAdvice(spec, data, fit, cancellation)}{slower}")
            : new(
                Fault.Infeasible,
                $"No controller can be certified{rate}: even taken as exact, the fitted model has a mode that the input cannot move and that "
                + $"does not decay fast enough. Check that the input acts on the plant and varies enough in the data.{slower}"
                + (spec.DecayRate is null ? " If the mode is stable but very slow, sample less often or set DecayRate above 0.9999." : ""));
    }

    public static KoopmanException TooNoisy(DesignSpec spec, DataSet data, OutputFit fit, double level, CancellationToken cancellation) => new(
        Fault.NoiseTooLarge,
        Invariant($"The noise can drive the loop out of every region found: the best ultimate level is {level:G3}, and a certificate needs less than 1. ")
        + (data.Noise is null ? "Noise is unset, so the model's whole error counts as noise; if the data are exact, declare Noise = 0. " : "")
        + "Widen the ranges of the signals if the plant allows it, or record with larger inputs or less noise. "
        + ModelAdvice(spec, data, fit, cancellation));

    /// <summary>Fits again with a longer window and with a higher degree, and recommends whichever clearly helps.</summary>
    private static string ModelAdvice(DesignSpec spec, DataSet data, OutputFit fit, CancellationToken cancellation)
    {
        LiftingSpec lifting = spec.Lifting;
        (string Change, LiftingSpec Lifting)[] changes =
        [
            ($"Delay = {lifting.Delay + 1}", lifting with { Delay = lifting.Delay + 1 }),
            ($"Degree = {lifting.Degree + 1}", lifting with { Degree = lifting.Degree + 1 }),
        ];
        (string change, double error) = changes.Select(c => (c.Change, Error(c.Lifting, data, cancellation))).MinBy(c => c.Item2);
        bool canLengthen = lifting.Coordinates == Coordinates.InputOutput;
        return Invariant($"The model's one-step error is {100 * fit.RelativeError:G2} % of the output. ") + (error < 0.7 * fit.RelativeError
            ? Invariant($"Try {change}, which lowers it to {100 * error:G2} %.")
            : $"Try {(canLengthen ? "a larger Delay, so that the window determines the plant's state (episodes must be longer than it), or " : "")}"
            + "another Degree, or more data near the operating point. 'koopman search' tries delays and degrees on a log.");
    }

    private static double Error(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        try
        {
            StructuredShape shape = StructuredProblem.ShapeOf(lifting);
            return shape.Refusal() is null ? new OutputFit(Samples.Collect(lifting, data, cancellation), shape).RelativeError : double.PositiveInfinity;
        }
        catch (KoopmanException)
        {
            // The data do not support that lifting, so it is no advice.
            return double.PositiveInfinity;
        }
    }
}
