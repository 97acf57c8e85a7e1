using System.IO.Compression;

namespace KoopmanDsl.Logs.Files;

/// <summary>The content of the one log in a zip archive.</summary>
internal sealed class ZippedTable : ReadOnlyStream
{
    private readonly Stream _packed, _content;

    private ZippedTable(Stream packed, Stream content) => (_packed, _content) = (packed, content);

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    /// <summary>Null if the archive is a workbook or NumPy's, or has no one log. Otherwise it owns the stream.</summary>
    public static ZippedTable? Open(LogFile file, Stream packed, bool isChecked)
    {
        try
        {
            using var archive = new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true);
            if (TableIn(archive) is not { } table)
            {
                return null;
            }

            if (!isChecked)
            {
                Check(file, table);
            }

            return new(packed, table.Open());
        }
        catch (InvalidDataException cause)
        {
            throw new KoopmanException(
                Fault.UnreadableLog,
                $"{file.Name} is a zip archive or a workbook that cannot be read ({cause.Message}). Copy it again, or save it as CSV.",
                cause);
        }
    }

    public override int Read(Span<byte> buffer) => _content.Read(buffer);

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        _packed.Dispose();
        base.Dispose(disposing);
    }

    private static void Check(LogFile file, ZipArchiveEntry table)
    {
        if (table.IsEncrypted)
        {
            throw new KoopmanException(Fault.UnreadableLog, $"{file.Name} is a zip archive with a password. Unpack it.");
        }

        Unpacking.RequireWithinLimit(file, Math.Min(table.CompressedLength, new FileInfo(file.FullPath).Length), table.Length);
        Unpacking.CheckPart(file, table);
    }

    // Folders and the hidden files that macOS adds do not count, nor do notes beside a single table.
    private static ZipArchiveEntry? TableIn(ZipArchive archive)
    {
        static bool Is(ZipArchiveEntry part, params string[] extensions) =>
            extensions.Contains(Path.GetExtension(part.Name), StringComparer.OrdinalIgnoreCase);
        ZipArchiveEntry[] parts = [.. archive.Entries.Where(part => part.Name is not ("" or ['.', ..]))];
        ZipArchiveEntry[] tables = parts.Length == 1 ? parts : [.. parts.Where(part => Is(part, ".csv", ".tsv"))];
        return tables is [var only] && !parts.Any(part => Is(part, ".npy", ".xml", ".rels")) ? only : null;
    }
}
