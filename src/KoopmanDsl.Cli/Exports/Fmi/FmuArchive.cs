using System.IO.Compression;
using System.Text;

namespace KoopmanDsl.Cli.Exports.Fmi;

/// <summary>The zip file that is an FMU: a unit's description, its sources, and a binary where one can be made.</summary>
internal static class FmuArchive
{
    public const string Flag = "fmu", Ending = ".fmu";

    /// <summary>The earliest that a zip file can hold. With it, a design always gives the same file.</summary>
    private static readonly DateTimeOffset NoTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static byte[] Of(FmuUnit unit, Action<string> warn)
    {
        IReadOnlyList<(string Name, string Text)> sources = unit.Sources;
        List<(string Path, byte[] Content)> entries =
        [
            (ModelDescription.FileName, Encoding.UTF8.GetBytes(ModelDescription.Of(unit))),
            .. sources.Select(file => ($"sources/{file.Name}", Encoding.UTF8.GetBytes(file.Text))),
        ];
        (byte[]? library, string failure) = NativeCompiler.Build(sources);
        if (library is null)
        {
            warn($"{unit.Name}{Ending} holds only its C sources, since {failure}. Install gcc or clang, or name one in CC, and export "
                + $"again. Or compile it where it is to run, as `fmpy compile {unit.Name}{Ending}` does.");
        }
        else
        {
            entries.Add(($"binaries/{NativeCompiler.Platform.Folder}/{unit.Name}{NativeCompiler.Platform.Ending}", library));
        }

        return Zipped(entries);
    }

    /// <summary>Whether a file is an FMU of ours.</summary>
    public static bool IsExport(string path)
    {
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(path);
            using StreamReader description = new(archive.GetEntry(ModelDescription.FileName)?.Open() ?? Stream.Null);
            return ExportedFile.OpensWith(description, ModelDescription.Mark);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static byte[] Zipped(List<(string Path, byte[] Content)> entries)
    {
        using MemoryStream bytes = new();
        using (ZipArchive archive = new(bytes, ZipArchiveMode.Create))
        {
            foreach ((string path, byte[] content) in entries)
            {
                ZipArchiveEntry entry = archive.CreateEntry(path);
                entry.LastWriteTime = NoTime;
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
