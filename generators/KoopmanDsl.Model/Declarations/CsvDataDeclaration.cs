using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A <c>[CsvData]</c>. What is not set is null.</summary>
internal sealed record CsvDataDeclaration(string Path, string? Rows, LogColumn? Episode, LogColumn? Time, double? Noise)
{
    public int Every { get; init; } = 1;

    public bool Resample { get; init; }

    public string? Missing { get; init; }

    public string? SkipLines { get; init; }

    public bool Detrend { get; init; }

    /// <summary>The inputs and disturbances under which the plant rested before each episode, in their declared order.</summary>
    public EquatableArray<(string Signal, double Value)> Before { get; init; }

    public static CsvDataDeclaration FromJson(Json json)
    {
        LogColumn? Column(string name) => json[name].IsNull ? null : LogColumn.FromJson(json[name]);
        return new(
            json["path"].AsString(),
            json["rows"].OrNull()?.AsString(),
            Column("episode"),
            Column("time"),
            json["noise"].OrNull()?.AsNumber())
        {
            Every = json.Find("every")?.AsInteger(1) ?? 1,
            Resample = json.Find("resample")?.AsBoolean() ?? false,
            Missing = json.Find("missing")?.AsString(),
            SkipLines = json.Find("skipLines")?.AsString(),
            Detrend = json.Find("detrend")?.AsBoolean() ?? false,
            Before = [.. json.Find("before")?.Members.Select(member => (member.Name, member.Value.AsNumber())) ?? []],
        };
    }

    public Json ToJson() => Json.Object(
        ("path", Path),
        ("rows", Rows),
        ("episode", Episode?.ToJson() ?? Json.Null),
        ("time", Time?.ToJson() ?? Json.Null),
        ("noise", Noise)).Plus(
        ("every", Every > 1 ? Every : Json.Null),
        ("resample", Resample ? true : Json.Null),
        ("missing", Missing),
        ("skipLines", SkipLines),
        ("detrend", Detrend ? true : Json.Null),
        ("before", Before.Count == 0 ? Json.Null : Json.Object(Before.Select(rest => (rest.Signal, (Json)rest.Value)))));
}
