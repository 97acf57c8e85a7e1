using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Storage;

/// <summary>A warning of a fit or a design, kept with it so that a build which does not make it again still gives it.</summary>
internal sealed record StoredWarning(string Id, string Message)
{
    public const string Member = "warnings";

    /// <exception cref="FormatException">They are misshapen.</exception>
    public static StoredWarning[] In(StoredFile file) => [.. file.Root[Member].Items.Select(FromJson)];

    /// <summary>Whether a design was stored before its data were checked, and so has no list of warnings.</summary>
    public static bool Predates(StoredFile file) => file.Declaration is DesignDeclaration && file.Root.Find(Member) is null;

    /// <summary>Why the warnings of a file cannot be read, or null.</summary>
    public static string? Failure(StoredFile file)
    {
        try
        {
            _ = Predates(file) ? [] : In(file);
            return null;
        }
        catch (FormatException fault)
        {
            return $"its warnings have the wrong shape ({fault.Message})";
        }
    }

    public Json ToJson() => Json.Object(("id", Id), ("message", Message));

    private static StoredWarning FromJson(Json json) =>
        json["id"].AsString() is ['K', 'O', 'O', 'P', _, _, _] id && id[4..].All(char.IsAsciiDigit)
            ? new(id, json["message"].AsString())
            : throw new FormatException("an id is not one of ours");
}
