using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Backends.StructuredText;

namespace KoopmanDsl.Model.Backends;

/// <summary>A language that a controller can be exported to.</summary>
/// <param name="Flag">Its name on the command line.</param>
/// <param name="IsReserved">Whether an identifier may not name an export.</param>
/// <param name="Print">Gives the name and the text of each file.</param>
internal sealed record Language(string Flag, Func<string, bool> IsReserved, Func<Export, IReadOnlyList<(string Name, string Text)>> Print)
{
    public static IReadOnlyList<Language> All { get; } =
    [
        new("c", CFiles.IsReserved, CFiles.Print),
        new("st", FunctionBlock.IsReserved, FunctionBlock.Print),
        new("plcopen", FunctionBlock.IsReserved, PlcOpenProject.Print),
    ];
}
