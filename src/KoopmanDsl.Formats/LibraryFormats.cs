using KoopmanDsl.Formats.Hdf5;
using KoopmanDsl.Formats.Parquet;
using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Formats;

/// <summary>The readers of Parquet and HDF5. Neither library is loaded until a file needs it.</summary>
internal sealed class LibraryFormats : ToolFormats
{
    public static void Install() => Installed ??= new LibraryFormats();

    /// <summary>A damaged file makes the libraries throw exceptions of every kind.</summary>
    public static T Guarded<T>(LogFile file, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not KoopmanException)
        {
            // What follows a library's first sentence is advice for a programmer.
            string reason = cause.GetBaseException().Message.Split(". ")[0].TrimEnd('.');
            throw new KoopmanException(
                Fault.UnreadableLog,
                $"{file.Name} cannot be read as {kind}: {reason}. If it is damaged or cut off, copy it again. Otherwise export it as CSV.",
                cause);
        }
    }

    public override TableFormat Parquet(LogFile file) => ParquetRows.Format(file);

    public override IEnumerable<ArrayColumn> Hdf5(LogFile file, bool isMatlab) => Hdf5File.Columns(file, isMatlab);
}
