using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the preview: a filter on the set points' announced changes, past and to come, that leads the inputs.</summary>
/// <remarks>A change that was announced moves ρ at once. Any other is a step, which the law answers as if there were no preview.</remarks>
internal sealed class Previewing(TrackingParts parts, PredictiveLayer layer, PreviewLine line, Value zone)
{
    private readonly Variable _remembered = new("ledFor", Sort.Whole, Place: Place.State);
    private readonly Variable _coming = new("coming", Length: line.Ahead * parts.Tracked.Length, Place: Place.State);

    /// <summary>Whether any change is to come, or is still remembered. If none is, the lines are zero.</summary>
    public Variable IsLed { get; } = new("isLed", Sort.Truth);

    public Variable Lines { get; } = new("announced", Length: line.Length * parts.Tracked.Length, Place: Place.State);

    /// <summary>What it adds to each input's move.</summary>
    public Variable[] Leads { get; } = parts.Locals(parts.Signals.Inputs, "lead");

    public StateGroup Group =>
        new("The set points to come, their changes, and for how many more samples those are of account.", _coming, Lines, _remembered);

    public IEnumerable<Statement> Keep(IEnumerable<Variable> coming) => coming.Select((setPoint, i) => new Assign(_coming[i], setPoint));

    /// <summary>Copies each set point's changes to come into an array, from a place on.</summary>
    public IEnumerable<Statement> CopyComing(Variable array, int first) =>
        parts.Tracked.Select((_, j) => new Copy(Lines, (j * line.Length) + line.Present + 1, array, first + (j * line.Ahead), line.Ahead));

    /// <summary>Takes the present set points, in the user's units.</summary>
    public IEnumerable<Statement> Announce(Variable[] aims) =>
    [
        new Section("A change that was announced is led by the preview, so it is no step to the law."),
        new Call(Lower(), aims, [IsLed, .. Leads]),
        .. parts.State.Followed.Select((followed, j) =>
            new Assign(followed, new Select(IsLed, followed + Lines[(j * line.Length) + line.Present], followed))),
    ];

    private Routine Lower()
    {
        Variable[] present = parts.Locals(parts.Signals.SetPoints, "present"), sums = parts.Locals(parts.Signals.Inputs, "sum");
        Variable taps = parts.Tables.Reals(
            "PreviewTaps", "Each input's weights on the announced changes.", [.. layer.Taps.SelectMany(rows => rows)]);
        Value Row(int input) => (layer.Taps.Length == 1 ? 0 : zone * (sums.Length * Lines.Length)) + (input * Lines.Length);
        Statement[] forget = [For.Over("i", 0, Lines.Length, i => [new Assign(Lines[i], 0.0)]), new Assign(_remembered, 0)];
        Value isOver = Test.Any(parts.State.IsAutomatic.Not(), _remembered.IsAtMost(1));
        Statement[] age = [new Assign(_remembered, _remembered - 1), .. present.SelectMany((_, j) => Age(j))];
        Statement[] lead = [.. sums.SelectMany(IEnumerable<Statement> (sum, i) =>
            [new Dot(sum, taps, Row(i), Lines, Lines.Length), new Assign(Leads[i], sum)])];
        return new(
            "Preview",
            "Takes in the set points to come. Gives whether any change is of account, and what it adds to each input's move.",
            present,
            [
                new If(_remembered.Exceeds(0), [new If(isOver, forget, age)]),
                .. present.SelectMany(Read),
                .. Leads.Select(sum => new Declare(sum)),
                new If(_remembered.Exceeds(0), lead),
            ],
            [_remembered.Exceeds(0), .. Leads])
        { IsOpaque = true };
    }

    /// <summary>As <see cref="PreviewLine.Advance"/>, but for the changes to come, which are read anew.</summary>
    private IEnumerable<Statement> Age(int j)
    {
        int start = j * line.Length, oldest = start + line.Oldest;
        Variable[] next = [.. Enumerable.Range(1, line.Oldest).Select(stage => parts.Local(parts.Tracked[j], $"stage{stage}"))];
        for (int i = 0; i < next.Length; i++)
        {
            (Value before, Value after) = i == 0 ? (Lines[oldest], Lines[oldest]) : (Lines[start + i - 1], next[i - 1]);
            yield return new LetSum(next[i], [new(before, null), new(parts.Window.Pole, Lines[start + i] - after)]);
        }

        foreach (Statement statement in next.Select((stage, i) => new Assign(Lines[start + i], stage)))
        {
            yield return statement;
        }

        yield return new Copy(Lines, oldest + 1, Lines, oldest, line.Behind + 1);
    }

    private IEnumerable<Statement> Read(Variable present, int j)
    {
        int signal = parts.Tracked[j];
        Variable Local(string role) => parts.Local(signal, role);
        (Variable before, Variable given, Variable sample, Variable change) =
            (Local("before"), Local("given"), Local("next"), Local("rise"));
        Variable aim = parts.State.Signals[signal].Period is null ? given : Local("nearest");
        Value Change(Variable i) => Lines[i + ((j * line.Length) + line.Present + 1)];
        Statement[] Take(Variable i) =>
        [
            .. aim == given ? [] : parts.Unwrap(signal, given, before, aim),
            parts.ToWindow(signal, aim, sample),
            new Let(change, sample - before),
            new Assign(Change(i), change),
            new Assign(before, sample),
            new Assign(Local("squares"), Local("squares") + (change * change)),
        ];
        return
        [
            new Section("A set point to come that is not finite is taken to be the one before it."),
            parts.ToWindow(signal, present, Local("first")),
            new Declare(before),
            new Assign(before, Local("first")),
            new Declare(Local("squares")),
            For.Over("i", 0, line.Ahead, i =>
            [
                new Let(given, _coming[parts.Tracked.Length == 1 ? i : (i * parts.Tracked.Length) + j]),
                new If(given.IsFinite(), Take(i), [new Assign(Change(i), 0.0)]),
            ]),
            new Assign(_remembered, new Select(new Real(0).IsBelow(Local("squares")), line.Memory, _remembered)),
        ];
    }
}
