using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Sdp;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Works out why a <c>Structured</c> search found no law, and what to try.</summary>
internal static class StructuredFailure
{
    public static KoopmanException NoLaw(DesignSpec spec, DataSet data, StructuredSearch search, CancellationToken cancellation)
    {
        string none = "No controller can be certified" + (spec.DecayRate is { } declared ? Invariant($" at DecayRate = {declared}") : "");
        string slower = spec.DecayRate is null ? "" : " Or raise DecayRate, or leave it unset.";
        (double pole, double authority) = new StructuredProblem(search.Fit, search.Model(0), 1, search.SlowestRate).WeakestSlowMode();
        if (authority < NoAuthority)
        {
            return new(
                Fault.Infeasible,
                Invariant($"{none}: the fitted model has a mode of magnitude {pole:G7} that the input cannot move, ")
                + "and V must shrink faster than that. "
                + "Check that the input acts on the plant, and that the log has the right columns."
                + (pole < 1 ? " The mode is stable, so a DecayRate between it and 1 may do." : ""));
        }

        string advice = DataAdvice(spec, data, search.Fit, cancellation) ?? ModelAdvice(spec, data, search.Fit, cancellation);
        return search.EasiestStatus switch
        {
            SdpStatus.Optimal or SdpStatus.NearOptimal => new(
                Fault.Infeasible,
                $"{none}: every region has collapsed to a point. "
                + $"Check that the input acts on the plant, and widen the ranges of the signals.{slower}"),
            SdpStatus.PrimalInfeasible => new(
                Fault.Infeasible,
                $"{none}: the model's error outweighs what the input can do, "
                + $"so no law withstands every error that the data allow. {advice}{slower}"),
            _ => new(
                Fault.Undecided,
                "The design is undecided, neither verified nor shown infeasible: "
                + $"the solver ended as {search.EasiestStatus}. {advice}{slower}"),
        };
    }

    public static KoopmanException TooNoisy(
        DesignSpec spec, DataSet data, OutputFit fit, double level, CancellationToken cancellation) => new(
            Fault.NoiseTooLarge,
            "The noise can drive the loop out of every region found: "
            + Invariant($"the best ultimate level is {level:G3}, and a certificate needs less than 1. ")
            + (DataAdvice(spec, data, fit, cancellation) ?? NoiseAdvice(data, fit) + ModelAdvice(spec, data, fit, cancellation)));

    private static string NoiseAdvice(DataSet data, OutputFit fit)
    {
        double error = Enumerable.Range(0, fit.Samples.Count).Max(k => fit.Residual(k).Max(Math.Abs));
        string noise = data.Noise switch
        {
            null => "Noise is unset, so the model's whole error counts as noise; if the data are exact, declare Noise = 0. ",
            { } bound when bound > 2 * error =>
                Invariant($"Noise is {bound}, but the model never errs by more than {error:G2}: lower it if the sensor allows. "),
            _ => "",
        };
        return noise + "Widen the ranges of the signals if the plant allows it, or record with larger inputs or less noise. ";
    }

    /// <summary>A flaw of the data that accounts for the failure, since no lifting cures that. Or null.</summary>
    private static string? DataAdvice(DesignSpec spec, DataSet data, OutputFit fit, CancellationToken cancellation)
    {
        (double Size, int Output) Largest(double[] residual) =>
            residual.Select((error, i) => (Math.Abs(error), i)).MaxBy(e => e.Item1 / fit.OutputRms[e.i]);
        IEnumerable<Warning> flaws = data.GetWarnings(cancellation)
            .Where(w => w.Kind is WarningKind.RepeatedRows or WarningKind.SuspectReading or WarningKind.Drift or WarningKind.UnevenTime)
            .Concat(FitDiagnosis.Timing(spec.Lifting, new(data, cancellation), data.Every));
        return Culprits.Describe(data, spec.Lifting, [.. Enumerable.Range(0, fit.Samples.Count).Select(k => Largest(fit.Residual(k)))])
            ?? flaws.Select(flaw => flaw.Message + (flaw.Kind == WarningKind.DeadTime ? " Such a model takes a tracking design." : ""))
                .FirstOrDefault();
    }

    /// <summary>Fits again with a longer window and with a higher degree, and recommends whichever clearly helps.</summary>
    private static string ModelAdvice(DesignSpec spec, DataSet data, OutputFit fit, CancellationToken cancellation)
    {
        LiftingSpec lifting = spec.Lifting;
        (string Change, LiftingSpec Lifting)[] changes =
        [
            ($"Delay = {lifting.Delay + 1}", lifting with { Delay = lifting.Delay + 1 }),
            ($"Degree = {lifting.Degree + 1}", lifting with { Degree = lifting.Degree + 1 }),
        ];
        bool canLengthen = lifting.Coordinates == Coordinates.InputOutput
            && StructuredProblem.ShapeOf(changes[0].Lifting).Refusal() is null;
        (string change, double error) =
            changes.Skip(canLengthen ? 0 : 1).Select(c => (c.Change, Error(c.Lifting, data, cancellation))).MinBy(c => c.Item2);
        bool helps = error < ClearlyHelps * fit.RelativeError;
        return Invariant($"The model's one-step error is {100 * fit.RelativeError:G2}% of the output. ") + (helps
            ? Invariant($"Try {change}, which lowers it to {100 * error:G2}%.")
            : "Try "
            + (canLengthen ? "a larger Delay, so that the window determines the plant's state (episodes must be longer than it), or " : "")
            + "another Degree, or more data near the operating point. 'koopman search' tries delays and degrees on a log.");
    }

    private static double Error(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        try
        {
            StructuredShape shape = StructuredProblem.ShapeOf(lifting);
            return shape.Refusal() is null
                ? new OutputFit(Samples.Collect(lifting, data, cancellation), shape, []).RelativeError
                : double.PositiveInfinity;
        }
        catch (KoopmanException)
        {
            // The data do not support that lifting, so it is no advice.
            return double.PositiveInfinity;
        }
    }
}
