using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Says what is guaranteed of a design's limits, and what is only predicted.</summary>
internal static class LimitWording
{
    /// <summary>None for a design that declares no rate, preference, limit or preview.</summary>
    public static IEnumerable<Paragraph> Paragraphs(TrackingSpec spec, TrackingDesign design, bool hasClock)
    {
        (TrackingLaw law, IReadOnlyList<Signal> inputs) = (design.Law, spec.Lifting.Inputs);
        if (spec.NeedsPlan())
        {
            string[] rates = [.. inputs.Where(u => u.Rate is not null).Select(u => Invariant($"{u.Name} by {u.Rate:G6}"))];
            string fastest = $"{string.Join(", ", rates)} a {(hasClock ? "second" : "sample")}";
            yield return new(
                "Kept",
                "By construction, whatever the readings: no command leaves its input's range"
                + (rates.Length == 0 ? ". " : $", or changes faster than its rate ({fastest}). ")
                + "While AtLimit is clear the command is the proven law's. Nothing is proven while it is set."
                + (design.Planned is { } planned && double.IsFinite(planned.Sensitivity)
                    ? " The moves are then planned ahead, more keenly: on the model, and where no limit binds the plan, the sensitivity "
                        + $"peaks at {Bounds.Above(planned.Sensitivity, 2)} and the input noise is {Bounds.Percent(planned.Noise)}."
                    : ""));
        }

        string[] limits = [.. spec.Lifting.Outputs.SelectMany((output, i) => Limits(design, output, i))];
        if (limits.Length > 0)
        {
            yield return new(
                "Predicted",
                $"Not proven: the controller keeps {string.Join(", and ", limits)}, as far as its model foresees, and gives up a set point "
                + "for that if it must. The margins are for noise. A sudden load, an error of the model, or an input at its own limit can "
                + "carry an output past, so an interlock must not rely on this.");
        }

        if (law.Spare.Count > 0)
        {
            IEnumerable<string> rests = inputs.Where(u => u.Prefer is not null).Select(u => Invariant($"{u.Name} to {u.Prefer:G6}"));
            yield return new(
                "Spare",
                $"As far as limits and set points allow, the controller slowly brings {string.Join(" and ", rests)}. The proof covers that "
                + "motion, and the expected figures leave it out. While a limit stops it, AtLimit is set.");
        }

        if (law.Preview > 0)
        {
            yield return new(
                "Preview",
                Invariant($"The inputs lead a change of a set point from {law.Preview} samples ahead. That acts from outside the loop, so ")
                + "it cannot make the loop unstable. The proof is for constant set points, so IsCertified is false while it acts.");
        }
    }

    /// <summary>The warning for spare inputs that nothing brings to rest, if there are any.</summary>
    public static IEnumerable<string> Warnings(TrackingSpec spec, TrackingLaw law)
    {
        int loose = law.Window.Inputs - law.Tracked.Count - law.Spare.Count;
        if (loose > 0 && law.Pid.Count == 0)
        {
            Signal example = spec.Lifting.Inputs.LastOrDefault(input => input.Prefer is null) ?? spec.Lifting.Inputs[^1];
            yield return $"There are more inputs than set points{(law.Spare.Count > 0 ? " and preferences" : "")}, so the inputs may come "
                + "to rest working against each other, as a heater against a cooler. Say where each should rest with Prefer, which for "
                + Invariant($"the tool is, for instance, --prefer {example.Name}={example.Min}.");
        }
    }

    private static IEnumerable<string> Limits(TrackingDesign design, Signal declared, int output)
    {
        TrackingLaw law = design.Law;
        WindowSignal signal = law.Window.Signals[law.Window.Drivers + output];
        string Limit(string side, double limit, int inwards)
        {
            double margin = PredictiveDesign.Loops(law, design.Proof).Max(loop => LimitTests.Margin(loop, declared, output));
            double inUserUnits = Math.Abs(signal.ToUser(signal.ToWindow(limit) + (inwards * margin)) - limit);
            return Invariant($"{declared.Name} {side} {limit:G6} with a margin of {(law.Schedule.Count > 0 ? "up to " : "")}")
                + Bounds.Above(inUserUnits, 2);
        }

        return new[] { declared.KeepAbove is { } low ? Limit("above", low, 1) : null, declared.KeepBelow is { } high
            ? Limit("below", high, -1) : null }
            .OfType<string>();
    }
}
