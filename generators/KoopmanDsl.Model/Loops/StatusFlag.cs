namespace KoopmanDsl.Model.Loops;

/// <summary>One thing that a running controller can report. The run-time library's <c>ControllerStatus</c> has the same bits.</summary>
/// <param name="Name">As C# spells it.</param>
/// <param name="Bit">Its value in a status.</param>
/// <param name="Summary">While what holds it is set.</param>
internal sealed record StatusFlag(string Name, int Bit, string Summary)
{
    public const string RoutineSummary = "What the controller has to report after the last sample. No flag is set when all is well.";

    public static readonly StatusFlag
        LostReading = new(nameof(LostReading), 1, "A reading is not finite, not valid, or wild"),
        AtLimit = new(nameof(AtLimit), 2, "A limit is shaping the command"),
        OutOfRange = new(nameof(OutOfRange), 4, "A reading or a set point is outside what the certificate covers"),
        PlantChanged = new(nameof(PlantChanged), 8, "The readings no longer agree with the model, or the loop keeps oscillating"),
        FrozenReading = new(nameof(FrozenReading), 16, "A reading stands still when it should have moved"),
        Safe = new(nameof(Safe), 32, "The inputs are at their safe values");

    public static IReadOnlyList<StatusFlag> All { get; } = [LostReading, AtLimit, OutOfRange, PlantChanged, FrozenReading, Safe];

    /// <summary>A program's status, from a truth for each flag that it can set. The body must not change the state.</summary>
    public static Routine Routine(IReadOnlyList<Statement> body, params (StatusFlag Flag, Value IsSet)[] flags) => new(
        "Status",
        RoutineSummary,
        [],
        body,
        [.. All.Select(flag => Test.Any(flags.Where(given => given.Flag == flag).Select(given => given.IsSet)))]);
}
