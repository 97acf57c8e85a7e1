using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Pipeline;

/// <summary>The project's stored files, and the types that need one. It decides which may be compiled in.</summary>
internal sealed record StoredFiles(EquatableArray<(string Name, StoredFileReading Reading)> Files, EquatableArray<HostType> Types)
{
    public Target<T> Attach<T>(Target<T> target)
        where T : Declaration
    {
        if (!target.NeedsStoredFile)
        {
            return target;
        }

        string name = StoredFileName.Of(target.Type, Types, candidate => Find(candidate) is not null);
        Target<T> Refuse(DiagnosticDescriptor rule, string reason) =>
            target with { Refusal = new(rule, new("", default, default), [name, reason]) };
        return Find(name) switch
        {
            null => Refuse(Rules.NotBuilt, "is missing"),
            { IsNewerFormat: true } newer => Refuse(Rules.NewerFormat, $"{newer.Reason}"),
            { File: null } damaged => Refuse(Rules.NotBuilt, $"is damaged: {damaged.Reason}"),
            { File: var file } when file.DeclarationHash != target.Declaration?.Hash() =>
                Refuse(Rules.NotBuilt, "is for another declaration"),
            { File: { Declaration: DesignDeclaration { Kind.HasProof: true }, Certificate.IsVerified: false } } =>
                Refuse(Rules.NotBuilt, "has no verified proof"),
            { File: var file } => target with { File = file },
        };
    }

    // Where the file system ignores case, a file keeps its old spelling after a type's name changed only in case.
    private StoredFileReading? Find(string name) => Files
        .Where(file => string.Equals(file.Name, name, StringComparison.OrdinalIgnoreCase))
        .OrderByDescending(file => file.Name == name)
        .FirstOrDefault().Reading;
}
