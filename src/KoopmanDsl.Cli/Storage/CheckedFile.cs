using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The one way in which a build or a command stores a result.</summary>
internal static class CheckedFile
{
    /// <summary>Why a whole file may still not be used, or null.</summary>
    public static string? Damage(StoredFile file) =>
        (file.NeedsProof() ? DesignCheck.Failure(file)?.Reason : null) ?? StoredWarning.Failure(file);

    /// <summary>What is checked is the text that will be read, so a slip in writing it cannot pass for a proof.</summary>
    /// <exception cref="KoopmanException">It fails the check, and nothing is written.</exception>
    public static StoredFile Save(string path, string text)
    {
        var reading = StoredFileReading.Of(text);
        if ((reading.File is null ? reading.Reason : Damage(reading.File)) is { } failure)
        {
            throw new KoopmanException(Fault.Undecided, $"The result is not stored, because {failure}.");
        }

        OutputFiles.Write(path, text);
        return reading.File!;
    }
}
