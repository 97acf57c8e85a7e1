using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Cli.Build;

/// <summary>The stored files in a project's folder: which may be used as they are, and which may be replaced.</summary>
internal sealed class StoredFolder(BuildRequest request, IReadOnlyList<HostType> types, BuildLog log, BuildStamp stamp)
{
    /// <summary>The file of a type, as the generator will choose it.</summary>
    public string NameOf(HostType type)
    {
        string?[] names = [.. BuildStamp.StoredFiles(request).Select(Path.GetFileName)];
        string? Find(string name) =>
            names.Contains(name) ? name : names.FirstOrDefault(other => name.Equals(other, StringComparison.OrdinalIgnoreCase));
        string chosen = StoredFileName.Of(type, types, name => Find(name) is not null);
        return Find(chosen) ?? chosen;
    }

    /// <summary>The up-to-date and checked file of a type. Null after an error.</summary>
    /// <param name="type">The type.</param>
    /// <param name="declaration">What it declares.</param>
    /// <param name="dataHash">The hash of its data.</param>
    /// <param name="location">Its attribute.</param>
    /// <param name="make">Gives the content of a new file, where one is needed and allowed.</param>
    public StoredFile? Obtain(HostType type, Declaration declaration, string dataHash, SourceSpan location, Func<StoredContent> make)
    {
        string name = NameOf(type), path = Path.Combine(request.Folder, name);
        try
        {
            bool wasChecked = stamp.WasChecked(stamp.Watch(path));
            StoredFileReading? reading = File.Exists(path) ? StoredText.Read(path) : null;
            (string? stale, string? damage) = reading switch
            {
                null => ("is missing", null),
                { File: null } => (null, reading.Reason),
                { File: var file } when file.DeclarationHash != declaration.Hash() => ("is for another declaration", null),
                { File: var file } when file.DataHash != dataHash => ("is for other data", null),
                { File: var file } => (default(string), wasChecked ? null : CheckedFile.Damage(file)),
            };
            if ((stale ?? damage) is not { } reason)
            {
                return reading?.File;
            }

            DiagnosticDescriptor? refusal = reading is { IsNewerFormat: true } ? Rules.NewerFormat
                : !request.IsLocked ? null
                : damage is null ? Rules.Locked
                : Rules.DamagedFileLocked;
            if (refusal is not null)
            {
                log.Report(refusal, location, name, reason);
                return null;
            }

            if (damage is not null)
            {
                string copy = Path.Combine(request.SharedFolder, name + ".damaged");
                File.Copy(path, copy, overwrite: true);
                log.Report(Rules.DamagedFileReplaced, location, name, $"{damage} (a copy is in '{copy}')");
            }

            StoredFile made = CheckedFile.Save(path, StoredFile.Write(type.QualifiedName, declaration, dataHash, make()));
            stamp.Watch(path);
            return made;
        }
        catch (Exception fault) when (Disk.IsFault(fault))
        {
            log.Report(Rules.CannotWrite, location, name, Disk.Reason(fault.GetBaseException()));
            return null;
        }
    }
}
