using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>How one signal gets from the user's units into the window: as g((value − centre) / scale), after its dead time.</summary>
/// <param name="Centre">Near the middle of the log, in few binary digits.</param>
/// <param name="Scale">A power of two near half the log's span, so that no precision rounds it or its reciprocal.</param>
/// <param name="DeadTime">Whole samples. An output has none.</param>
/// <param name="Curve">g, which straightens a curved sensor or actuator. Null is the identity.</param>
internal sealed record WindowSignal(double Centre, double Scale, int DeadTime = 0, OutputCurve? Curve = null)
{
    /// <summary>
    /// The pole of a law's own filter on a reading with no dead time, or null. It adds two registers, on which no slope acts: a
    /// first-order filter of the earlier samples, and the newest sample. Their difference is a filtered derivative.
    /// </summary>
    public double? Filter { get; init; }

    /// <summary>How many registers it has beyond the window: a delay line, or those of <see cref="Filter"/>.</summary>
    public int Tail => Filter is null ? DeadTime : 2;

    public static WindowSignal FromJson(Json json, bool isOutput) => new(
        json["centre"].AsNumber(),
        json["scale"].AsNumber() is > 0 and var scale ? scale : throw new FormatException("a signal's scale is not positive"),
        isOutput ? 0 : json["deadTime"].AsInteger(0, ProcessWindow.LongestDeadTime),
        json.Find("curve")?.OrNull() is { } curve ? OutputCurve.FromJson(curve) : null)
    {
        Filter = json.Find("filter") is { } filter ? ProcessWindow.AsPole(filter) : null,
    };

    public Json ToJson(bool isOutput) => Json.Object([
        ("centre", Centre),
        ("scale", Scale),
        .. isOutput ? [] : new (string, Json)[] { ("deadTime", DeadTime) },
        .. isOutput || Curve is not null ? new[] { ("curve", Curve?.ToJson() ?? Json.Null) } : []]).Plus(("filter", Filter));

    public double ToWindow(double value) => Curve?.Apply((value - Centre) / Scale) ?? ((value - Centre) / Scale);

    public double ToUser(double entry) => Centre + (Scale * (Curve?.Invert(entry) ?? entry));
}
