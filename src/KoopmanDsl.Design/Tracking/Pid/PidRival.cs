using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The best PID under a design's limits, and the design's law beside it. It is computed on the model, and not proven.</summary>
/// <param name="Loops">One for each set point.</param>
/// <param name="Loads">The law's error after loads over the PID's, as a geometric mean across the range.</param>
/// <param name="SetPoints">Likewise, after steps of the set points.</param>
internal sealed record PidRival(IReadOnlyList<PidLoop> Loops, double Loads, double SetPoints)
{
    public static PidRival FromJson(Json json, int inputs, int outputs) => new(
        [.. json["loops"].Items.Select(loop => PidLoop.FromJson(loop, inputs, outputs))],
        json["loads"].AsExtendedNumber(),
        json["setPoints"].AsExtendedNumber());

    public Json ToJson() =>
        Json.Object(("loops", Json.Array(Loops.Select(loop => loop.ToJson()))), ("loads", Loads), ("setPoints", SetPoints));
}
