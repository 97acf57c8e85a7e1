using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Names the one likeliest reason why no law could be proven, and its cure.</summary>
internal static class TrackingRefusal
{
    private const string Uncertain = "The data leave the plant too uncertain: ";

    /// <param name="problem">The design.</param>
    /// <param name="search">The search that failed.</param>
    /// <param name="model">The lifting's.</param>
    /// <param name="allowed">The slopes of the plants that the data allow, in the middle of the range.</param>
    public static KoopmanException For(TrackingProblem problem, LawSearch search, ProcessModel model, IReadOnlyList<Matrix<double>> allowed)
    {
        string Doubt() => InputsTogether(problem) ?? NoEffect(problem, allowed) ?? SameEffect(problem, allowed)
            ?? "the inputs move too little beside the noise and the drift of the readings. " + TrackingFindings.RecordMore;
        string cause = OfActuators(problem, model) ?? OfStart(problem, model) ?? OfSearch(problem, search, allowed) ?? Uncertain + Doubt();
        return new(Fault.Infeasible, cause);
    }

    private static string? OfActuators(TrackingProblem problem, ProcessModel model) =>
        ActuatorWording.Warnings(problem.Spec.Lifting, model).Select(fault => $"No law could be proven. {fault.Message}").FirstOrDefault();

    /// <summary>A few moves cannot make up for a first one that the log does not show.</summary>
    private static string? OfStart(TrackingProblem problem, ProcessModel model)
    {
        (ProcessLog log, int inputs) = (problem.Windows.Log.Log, problem.Window.Inputs);
        bool startsInMotion = model.Compact?.Any(response => response.Start is not (StartKind.Rest or StartKind.Drifting)) ?? false;
        return (from input in Enumerable.Range(0, inputs)
                where startsInMotion && StepClaim.HasFewMoves(log, inputs) && !StepClaim.KnowsRest(log, input)
                select TrackingValidation.AskForBefore(problem.Spec.Lifting.Inputs[input])).FirstOrDefault();
    }

    private static string? OfSearch(TrackingProblem problem, LawSearch search, IReadOnlyList<Matrix<double>> allowed)
    {
        if (search.Reversal is { } entry)
        {
            return $"The plant's gain changes sign as '{problem.NameOf(entry)}' moves, and no law could be proven on either side. "
                + "Record a log that stays on one side, and set the inputs' limits to keep the plant there.";
        }

        if (search.IsTooSlow && NoEffect(problem, allowed) is null)
        {
            return Invariant($"The fastest law that keeps the noise off the inputs does not settle in {problem.Patience} samples. ")
                + "Raise InputNoise, which for the tool is --input-noise.";
        }

        return search.HasTuned && problem.CompactPlants is null
            ? "The plant changes too abruptly over the range of the log: some points of it have a law, but none could be proven for all. "
                + "Record a narrower range, around where the loop will work."
            : null;
    }

    private static string? InputsTogether(TrackingProblem problem)
    {
        (double[][] columns, Signal[] drivers) = (problem.Windows.Log.Log.Columns, [.. problem.Spec.Lifting.Drivers()]);
        return (from a in Enumerable.Range(0, problem.Window.Inputs)
                from b in Enumerable.Range(a + 1, drivers.Length - a - 1)
                where Math.Abs(Correlation.Pearson(columns[a], columns[b])) > VerdictThresholds.Together
                select $"'{drivers[a].Name}' and '{drivers[b].Name}' always move together, so their effects cannot be told apart. "
                    + $"Record a step of '{drivers[a].Name}' on its own.").FirstOrDefault();
    }

    /// <summary>An output that no input is known to push one way for good.</summary>
    private static string? NoEffect(TrackingProblem problem, IReadOnlyList<Matrix<double>> allowed)
    {
        Matrix<double>[] rests = [.. allowed.Select(problem.Increments.Rest)];
        IReadOnlyList<Signal> inputs = problem.Spec.Lifting.Inputs;
        string pusher = inputs.Count == 1 ? $"'{inputs[0].Name}'" : "any input";
        return (from output in problem.Increments.Tracked
                where Enumerable.Range(0, inputs.Count).All(input => IsSignOpen(rests.Select(rest => rest[output, input])))
                select $"they do not show whether {pusher} raises or lowers '{problem.Spec.Lifting.Outputs[output].Name}' in the end. "
                    + "Check that these are the right columns, and record a larger step, held until the output settles.").FirstOrDefault();
    }

    private static string? SameEffect(TrackingProblem problem, IReadOnlyList<Matrix<double>> allowed)
    {
        int inputs = problem.Window.Inputs;
        return inputs > 1 && inputs == problem.Window.Outputs
            && IsSignOpen(allowed.Select(slopes => problem.Increments.Rest(slopes).SubMatrix(0, inputs, 0, inputs).Determinant()))
            ? "the inputs have so nearly the same effect that the outputs cannot be set apart. "
                + "Give fewer of them a set point with Controlled, which for the tool is --controlled."
            : null;
    }

    /// <summary>Whether a number's range holds 0, or all but.</summary>
    private static bool IsSignOpen(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return all.Min() * all.Max() <= 0 || 10 * all.Min(Math.Abs) < all.Max(Math.Abs);
    }
}
