using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A column of a log: its header or, where that is null, its number counted from 1.</summary>
internal sealed record LogColumn(string? Header, int Number = 0)
{
    public static LogColumn FromJson(Json json) => json.Content is string header ? new(header) : new(null, json.AsInteger(1));

    public Json ToJson() => Header is null ? Number : Header;

    public override string ToString() => Header ?? Numbers.Format(Number);
}
