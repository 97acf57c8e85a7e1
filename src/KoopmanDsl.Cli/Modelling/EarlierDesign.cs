using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The design that lies at <c>tune</c>'s default path. The user did not name that file, so it must not be lost.</summary>
internal sealed class EarlierDesign(string path, StoredFile file)
{
    private const int ChecksumDigits = 8;

    /// <summary>Null where there is no file.</summary>
    /// <exception cref="UsageException">The file was not made from these logs and signals.</exception>
    public static EarlierDesign? At(string path, LiftingDeclaration lifting)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return null;
        }

        StoredFile? file = StoredText.Read(path).File;
        return file?.Declaration is DesignDeclaration earlier && Sources(earlier.Lifting).SetEquals(Sources(lifting))
            ? new(path, file)
            : throw new UsageException(
                $"'{path}' was not made from these logs and columns, so it is left as it is. "
                + $"Name this design with -o, as in -o Oven{StoredFileName.Suffix}, or replace that one with -o {path}.");
    }

    /// <summary>A log of the same name and columns may still be another plant's. Only the same data can give the design again.</summary>
    public void KeepUnlessFrom(string dataHash, Invocation invocation)
    {
        if (file.DataHash != dataHash)
        {
            string copy = $"{path}.{file.Checksum[..ChecksumDigits]}.bak";
            OutputFiles.Write(copy, File.ReadAllText(path));
            invocation.Error.WriteLine($"'{path}' was made from other data. It is kept as '{copy}'.");
        }
    }

    private static HashSet<(string Role, string Name)> Sources(LiftingDeclaration lifting) =>
    [
        .. lifting.Logs.Select(log => ("log", log.Path)),
        .. lifting.Inputs.Select(signal => ("input", signal.Name)),
        .. lifting.Outputs.Select(signal => ("output", signal.Name)),
    ];
}
