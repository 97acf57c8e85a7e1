using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[Input]</c>, <c>[Disturbance]</c>, <c>[Output]</c> or <c>[State]</c>, with its defaults filled in.</summary>
internal sealed record SignalDeclaration(string Name, double Min, double Max, double Nominal, LogColumn Column)
{
    /// <summary>Of an input or a disturbance, in samples. Null where it is not written.</summary>
    public int? DeadTime { get; init; }

    public static SignalDeclaration FromJson(Json json) => new(
        json["name"].AsString(),
        json["min"].AsNumber(),
        json["max"].AsNumber(),
        json["nominal"].AsNumber(),
        LogColumn.FromJson(json["column"]))
    { DeadTime = json.Find("deadTime")?.AsInteger(0, ProcessWindow.LongestDeadTime) };

    public Json ToJson() => Json.Object(("name", Name), ("min", Min), ("max", Max), ("nominal", Nominal), ("column", Column.ToJson()))
        .Plus(("deadTime", DeadTime));
}
