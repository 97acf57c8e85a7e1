using System.Security.Cryptography;
using System.Text;
using KoopmanDsl.Cli.Storage;

namespace KoopmanDsl.Cli.Build.Stamps;

/// <summary>The fingerprints in a stamp.</summary>
internal static class Digests
{
    public static string OfTexts(IEnumerable<string> texts) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', texts))));

    /// <summary>Of a file's bytes. Whatever reads a file that cannot be read here reports why.</summary>
    public static string OfFile(string path)
    {
        try
        {
            using FileStream? file = File.Exists(path) ? AtomicFile.OpenRead(path) : null;
            return file is null ? "absent" : Convert.ToHexString(SHA256.HashData(file));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "unreadable";
        }
    }

    /// <summary>An assembly is only ever replaced whole, so its size and time stand for its bytes, as they do for the compiler.</summary>
    public static string OfAssembly(string path) =>
        new FileInfo(path) is { Exists: true } file ? $"{path} {file.Length} {file.LastWriteTimeUtc.Ticks}" : path;
}
