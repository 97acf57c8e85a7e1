using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A <c>[CsvData]</c>. What is not set is null.</summary>
internal sealed record CsvDataDeclaration(string Path, string? Rows, LogColumn? Episode, LogColumn? Time, double? Noise)
{
    public static CsvDataDeclaration FromJson(Json json)
    {
        LogColumn? Column(string name) => json[name].IsNull ? null : LogColumn.FromJson(json[name]);
        return new(
            json["path"].AsString(),
            json["rows"].OrNull()?.AsString(),
            Column("episode"),
            Column("time"),
            json["noise"].OrNull()?.AsNumber());
    }

    public Json ToJson() => Json.Object(
        ("path", Path),
        ("rows", Rows),
        ("episode", Episode?.ToJson() ?? Json.Null),
        ("time", Time?.ToJson() ?? Json.Null),
        ("noise", Noise));
}
