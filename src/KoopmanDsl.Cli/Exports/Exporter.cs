using System.Text;
using KoopmanDsl.Cli.Exports.Fmi;
using KoopmanDsl.Cli.Exports.Plants;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Exports;

/// <summary>Turns a stored design into the files of another language, or into an FMU.</summary>
internal sealed class Exporter
{
    /// <summary>What a plant's name has after its controller's, so that both fit in one folder.</summary>
    private const string ModelEnding = "_model";

    // Null for an FMU, which is packed and not printed.
    private readonly Language? _language;
    private readonly string? _name;
    private readonly bool _isSingle, _isModel;

    /// <exception cref="UsageException">The language is unknown, or cannot have this name or these flags.</exception>
    public Exporter(string language, string? name, bool isSingle, bool isModel)
    {
        bool IsChosen(string flag) => flag.Equals(language, StringComparison.OrdinalIgnoreCase);
        (_language, _name, _isSingle, _isModel) = (Language.All.FirstOrDefault(known => IsChosen(known.Flag)), name, isSingle, isModel);
        if (_language is null && !IsChosen(FmuArchive.Flag))
        {
            throw new UsageException($"--to must be {string.Join(", ", Language.All.Select(known => known.Flag))} or {FmuArchive.Flag}.");
        }

        if (isModel && (_language is not null || isSingle))
        {
            throw new UsageException(_language is null
                ? "A plant is exported in double precision. Leave out --single."
                : "--model exports the fitted plant for a simulator, so it needs --to fmu.");
        }

        if (name is not null && (!Export.IsIdentifier(name) || IsReserved(name)))
        {
            throw new UsageException(Export.IsIdentifier(name)
                ? $"'{name}' already means something in that language. Give --name another, such as {name}_loop."
                : $"--name must start with a letter, and be at most {Export.LongestName} ASCII letters and digits, "
                    + "with single underscores between them.");
        }
    }

    /// <summary>Gives the files, and what is proven of them. A plant has no certificate.</summary>
    /// <exception cref="CommandException">The file is damaged, holds no controller, or its proof does not hold.</exception>
    public (ExportedFile[] Files, CertificateParts? Certificate) Read(string path, Action<string> warn)
    {
        StoredFile file = CheckedFile.Usable(path, $"'{path}' is not exported");
        ExportedFile[] Packed(FmuUnit unit) => [new(unit.Name + FmuArchive.Ending, FmuArchive.Of(unit, warn))];
        if (_isModel)
        {
            string name = _name ?? (NameOf(path) + (file.Law is null ? "" : ModelEnding));
            return (Packed(new PlantUnit(file, Plant(file, path), name)), null);
        }

        Export export = Controller(file, path);
        ExportedFile[] files = _language is null
            ? Packed(new ControllerUnit(export))
            : [.. _language.Print(export).Select(printed => new ExportedFile(printed.Name, Encoding.UTF8.GetBytes(printed.Text)))];
        return (files, export.Sheet.Certificate);
    }

    private static PlantProgram Plant(StoredFile file, string path)
    {
        try
        {
            return PlantProgram.In(file) ?? throw new CommandException(
                $"'{path}' is not exported: its model has too many terms to be written out. Name the file of its lifting instead.");
        }
        catch (FormatException fault)
        {
            throw new CommandException(
                $"'{path}' is not exported: its model has the wrong shape ({fault.Message}). Delete it and make it again.", fault);
        }
    }

    private Export Controller(StoredFile file, string path)
    {
        ReviewSheet sheet = ReviewSheet.Of(file) ?? throw new CommandException(
            $"'{path}' holds a lifting's predictor, which is no controller. Name the file of a design"
            + (_language is null ? ", or add --model." : "."));
        var export = new Export(_isSingle ? SingleDesign.Of(sheet) : sheet, _name ?? NameOf(path));
        return export.HasFiniteConstants ? export : throw new CommandException(
            $"'{path}' is not exported: one of its numbers is not finite"
            + $"{(_isSingle ? " in single precision. Export without --single" : ". Mend its observables")}.");
    }

    private bool IsReserved(string name) => _language?.IsReserved(name) ?? FmuUnit.IsReserved(name);

    /// <summary><c>Plants.FlowServo.koopman.json</c> gives <c>flow_servo</c>.</summary>
    private string NameOf(string path)
    {
        string file = Path.GetFileName(path);
        string type = file.EndsWith(StoredFileName.Suffix, StringComparison.OrdinalIgnoreCase)
            ? file[..^StoredFileName.Suffix.Length]
            : Path.GetFileNameWithoutExtension(file);
        string name = SignalNames.Words(Export.SnakeCase(type.Split('.')[^1]), "controller");
        return !IsReserved(name) ? name : IsReserved($"{name}_loop") ? "controller" : $"{name}_loop";
    }
}
