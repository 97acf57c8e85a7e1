using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Turns a stored design into the files of another language.</summary>
internal sealed class Exporter
{
    private readonly Language _language;
    private readonly string? _name;
    private readonly bool _isSingle;

    /// <exception cref="UsageException">The language is unknown, or cannot have this name.</exception>
    public Exporter(string language, string? name, bool isSingle)
    {
        _language = Language.All.FirstOrDefault(known => known.Flag.Equals(language, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException($"--to must be {string.Join(" or ", Language.All.Select(known => known.Flag))}.");
        (_name, _isSingle) = (name, isSingle);
        if (name is not null && (!Export.IsIdentifier(name) || _language.IsReserved(name)))
        {
            throw new UsageException(Export.IsIdentifier(name)
                ? $"'{name}' already means something in that language. Give --name another, such as {name}_loop."
                : $"--name must start with a letter, and be at most {Export.LongestName} ASCII letters and digits, "
                    + "with single underscores between them.");
        }
    }

    /// <exception cref="CommandException">The file is damaged, holds no controller, or its proof does not hold.</exception>
    public Export Read(string path)
    {
        StoredFile file = StoredVerdict.Usable(path, $"'{path}' is not exported");
        ReviewSheet sheet = ReviewSheet.Of(file)
            ?? throw new CommandException($"'{path}' holds a lifting's predictor, which is no controller. Name the file of a design.");
        var export = new Export(_isSingle ? SingleDesign.Of(sheet) : sheet, _name ?? NameOf(path));
        return export.HasFiniteConstants ? export : throw new CommandException(
            $"'{path}' is not exported: one of its numbers is not finite"
            + $"{(_isSingle ? " in single precision. Export without --single" : ". Mend its observables")}.");
    }

    /// <summary>Writes every file or none, and gives their paths. It replaces no file that is not an export.</summary>
    public string[] Write(Export export, string folder)
    {
        (string Path, string Text)[] files = [.. _language.Print(export).Select(file => (Path.Combine(folder, file.Name), file.Text))];
        if (files.Select(file => file.Path).FirstOrDefault(path => Path.Exists(path) && !IsExport(path)) is { } foreign)
        {
            throw new CommandException($"'{foreign}' exists and is no export, so it is left as it is. Give another --name or folder.");
        }

        // The source goes first: it refuses an older header, should the power fail between the two.
        Disk.Write(folder, () => Directory.CreateDirectory(folder));
        AtomicFile.WriteAll([.. files.Reverse()]);
        return [.. files.Select(file => file.Path)];
    }

    private static bool IsExport(string path) =>
        File.Exists(path)
        && (new FileInfo(path).Length == 0
            || File.ReadLines(path).Take(2).Any(line => line.Contains(ReviewSheet.Mark, StringComparison.Ordinal)));

    /// <summary><c>Plants.FlowServo.koopman.json</c> gives <c>flow_servo</c>.</summary>
    private string NameOf(string path)
    {
        string file = Path.GetFileName(path);
        string type = file.EndsWith(StoredFileName.Suffix, StringComparison.OrdinalIgnoreCase)
            ? file[..^StoredFileName.Suffix.Length]
            : Path.GetFileNameWithoutExtension(file);
        string name = SignalNames.Words(Export.SnakeCase(type.Split('.')[^1]), "controller");
        return !_language.IsReserved(name) ? name : _language.IsReserved($"{name}_loop") ? "controller" : $"{name}_loop";
    }
}
