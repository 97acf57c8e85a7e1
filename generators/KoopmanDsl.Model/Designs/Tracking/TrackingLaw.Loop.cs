using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

internal sealed partial record TrackingLaw : Law
{
    private const string EverySetPoint = "So each set point in the range that the inputs can hold is locally stable.";

    /// <summary>That between 1 and the next float.</summary>
    private const double SingleGap = 1.0 / (1 << 23);

    /// <summary>A set point fixes only its own output, so any other scheduling signal may come to rest outside its range.</summary>
    public string Promise => Schedule.All(s => Tracked.Any(tracked => s.Entry == Window.Entry(Window.Drivers + tracked.Output, 0)))
        ? EverySetPoint
        : "So a set point in the range is locally stable if the inputs can hold it with every scheduling signal in its range.";

    /// <summary>Format 2 promised every set point, whatever the schedule.</summary>
    public override CertificateParts Corrected(CertificateParts stored) =>
        stored with { Paragraphs = [.. stored.Paragraphs.Select(part => part with { Text = part.Text.Replace(EverySetPoint, Promise) })] };

    public override LoopProgram Lower(LiftingDeclaration lifting, bool isGuaranteed) => new TrackingLoop(lifting, this).Lower(isGuaranteed);

    public override Law WithModel(Json members, LiftingDeclaration lifting) =>
        (members.Find("proof")?.OrNull(), members.Find("figures")?.OrNull()) is ({ } proof, { } figures)
            ? this with { Expected = ExpectedPlant.Of(this, proof, figures, lifting.System.SampleTime ?? 1) }
            : this;

    public override Law ToSingle() => Rounded(SinglePrecision.ToSingle) with
    {
        Actuators = [.. Actuators.Select(a =>
            new Actuator(a.Min.ToSingleTowards(a.Max), a.Max.ToSingleTowards(a.Min), a.Nominal.ToSingle()).Moving(a.Move, SingleGap))],
    };

    public override IEnumerable<Formula> Describe(LiftingDeclaration lifting)
    {
        TrackingParts parts = new(lifting, this);
        TrackingState state = parts.State;
        static string Number(double value) => Formula.Number(value);
        string Scaled(WindowSignal signal, int i) =>
            $"{state.Signals[i].Name} as {(signal.Curve is null ? "" : "the learned curve of ")}({state.Signals[i].Name} - "
            + $"{Number(signal.Centre)}) / {Number(signal.Scale)}"
            + (signal.DeadTime == 0 ? "" : $", after {signal.DeadTime} samples in its delay line");
        string[] sentences =
        [
            $"The window takes {string.Join("; ", Window.Signals.Select(Scaled))}.",
            (Window.Pole == 0
                ? "Its entries _1, _2, ... are the newest samples. "
                : $"Its entries _1, _2, ... are the stages of a Laguerre filter with the pole {Number(Window.Pole)}. ")
            + "d_ is an entry's latest change. error_ is a reading less the set point that the inputs have followed so far, "
            + "and step_ is the present set point less that one, both in the window's units.",
            .. Window.Signals.Select((signal, i) => (signal.Filter, state.Signals[i].Name)).Where(s => s.Filter is not null).Select(s =>
                $"{s.Name}_now is its newest sample, and {s.Name}_lagged a filter of the earlier ones with the pole {Number(s.Filter ?? 0)}."),
            .. Schedule.Select((s, i) =>
                $"s{i + 1} is {state.Labels[s.Entry]}, kept from {Number(s.Low)} to {Number(s.High)}, less {Number(s.Centre)}."),
            .. DescribeLimits(lifting),
            "Each command is clamped: "
            + $"{string.Join(", ", Actuators.Select((a, i) => $"{lifting.Inputs[i].Name} from {Number(a.Min)} to {Number(a.Max)}"))}. "
            + "If a set point is not finite, the commands stay where they are.",
            $"The model bridges a lost reading. After {parts.Timeout} samples "
            + (lifting.Inputs.Any(input => input.Safe is not null)
                ? "without an output, the commands go to their safe values. One that has none holds."
                : "without any controlled output, the commands hold, once the model has led them off their limits."),
        ];
        return new TrackingGains(parts).Describe().Concat(sentences.Select(Formula.Sentence));
    }

    private IEnumerable<string> DescribeLimits(LiftingDeclaration lifting)
    {
        foreach ((double[] weights, int j) in Spare.Weights.Select((weights, j) => (weights, j)))
        {
            IEnumerable<string> terms = weights.Select((weight, i) => $"{Formula.Number(weight)} * {lifting.Inputs[i].Name}");
            yield return $"spare{j + 1} is {string.Join(" + ", terms)}, less {Formula.Number(Spare.Rests[j])}, with the inputs in the "
                + "window's units. Where a limit is in the way, its target gives way.";
        }

        if (Preview > 0)
        {
            yield return $"A filter on the set points' changes, from {Preview} samples ahead, is added to M. Its weights are in the table "
                + "of preview taps. A change that was announced moves the followed set point at once.";
        }

        if (Layer?.Plans.Length > 0)
        {
            yield return "Where the model foresees a limit in the way, M is instead the first move of the best plan that keeps it.";
        }

        foreach ((double? move, string name) in Actuators.Select((a, i) => (a.Move, lifting.Inputs[i].Name)).Where(a => a.Move is not null))
        {
            yield return $"{name} moves by {Formula.Number(move ?? 0)} in a sample at most, to a safe value too.";
        }
    }
}
