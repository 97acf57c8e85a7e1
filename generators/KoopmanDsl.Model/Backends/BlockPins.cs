using KoopmanDsl.Model.Backends.StructuredText;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends;

/// <summary>A pin, what it means, and its value while it is left open. One with no such value is false.</summary>
internal sealed record Pin(Variable Variable, string Summary, Value? Start = null);

/// <summary>The pins of a controller as a block, which a PLC and a simulator both see.</summary>
internal sealed class BlockPins
{
    public static readonly Variable Manual = Switch("manual"), Reset = Switch("reset"), Certified = Switch("certified");

    private readonly LoopInterface _signals;

    public BlockPins(Export export)
    {
        _signals = export.Program.Interface;
        SetPoints = [.. _signals.SetPointLocals.Select(local => local with { Place = Place.Outside })];
        Readings = Each(_signals.Readings, "reading");
        (ManualValues, Commands) = (Each(_signals.Inputs, "manual"), Each(_signals.Inputs, "out"));
        Variable[] first = [Manual, Reset, Certified, .. SetPoints, .. Readings, .. ManualValues, .. Commands];
        Names = new([export.Name, .. first.Select(pin => pin.Name)]);

        // The pins above were released first. Where one of these would have the name of one of those, or of the block, it gives way.
        Variable Later(Variable pin) => pin with { Name = Names.Of(pin, null) };
        Flags = [.. StatusFlag.All.Select(flag => Later(Switch(flag.Name)))];
        UseApplied = Later(Switch("useApplied"));
        Valid = [.. Each(_signals.Readings, "valid").Select(pin => Later(Switch(pin.Name)))];
        Applied = [.. Each(_signals.Inputs, "applied").Select(Later)];
    }

    /// <summary>The block's scope, in which the pins have taken their names.</summary>
    public StNames Names { get; }

    /// <summary>In the order in which a step takes them.</summary>
    public Variable[] SetPoints { get; }

    public Variable[] Readings { get; }

    public Variable[] ManualValues { get; }

    public Variable[] Valid { get; }

    public Variable UseApplied { get; }

    public Variable[] Applied { get; }

    public Variable[] Commands { get; }

    /// <summary>One for each of <see cref="StatusFlag.All"/>.</summary>
    public Variable[] Flags { get; }

    public IReadOnlyList<Pin> Inputs =>
    [
        .. Enumerable.Range(0, 1 + _signals.Preview).SelectMany(ahead => Described(
            [.. SetPoints.Skip(ahead * _signals.SetPoints.Count)],
            _signals.SetPoints,
            ahead == 0 ? "The set point of" : $"At {ahead} samples from now, the set point of")),
        .. Described(Readings, _signals.Readings, "The present reading of"),
        new(Manual, "While TRUE, the block passes the manual values on, and follows the plant"),
        .. Described(ManualValues, _signals.Inputs, "The manual value of"),
        new(Reset, "While TRUE, each call starts afresh"),

        // These come last, for a caller that passes the pins above by position.
        .. Valid.Zip(_signals.Readings, (pin, y) => new Pin(pin, $"While FALSE, the reading of {y.Name} is a lost one", new Truth(true))),
        new(UseApplied, "While TRUE, the block takes the applied values in place of its last commands"),
        .. Described(Applied, _signals.Inputs, "What was really applied, since the last call, to"),
    ];

    public IReadOnlyList<Pin> Outputs =>
    [
        .. Described(Commands, _signals.Inputs, "What to apply to"),
        new(Certified, "Whether the certificate applies now"),
        .. Flags.Zip(StatusFlag.All, (pin, flag) => new Pin(pin, flag.Summary)),
    ];

    /// <summary>Whether a pin that never gives way might have this name.</summary>
    public static bool MayHave(string name) =>
        name.ToLowerInvariant().Split('_') is ["reset" or "certified"] or [.., "manual"] or [_, .., "setpoint" or "reading" or "out"];

    private static Variable Switch(string name) => new(name, Sort.Truth, Place: Place.Outside);

    private static IEnumerable<Pin> Described(Variable[] pins, IReadOnlyList<SignalDeclaration> signals, string role) =>
        pins.Zip(signals, (pin, signal) => new Pin(pin, $"{role} {signal.Name}", signal.Nominal));

    private Variable[] Each(IEnumerable<SignalDeclaration> signals, string role) =>
        [.. _signals.Names.Locals(signals, role).Select(local => local with { Place = Place.Outside })];
}
