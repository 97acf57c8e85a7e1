using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The one way in which a build or a command stores a result, and in which a command takes one up.</summary>
internal static class CheckedFile
{
    /// <summary>Why a whole file may still not be used, or null.</summary>
    public static string? Damage(StoredFile file) =>
        (file.NeedsProof() ? DesignCheck.Failure(file)?.Reason : null) ?? StoredWarning.Failure(file);

    /// <summary>A file that is whole and, if its kind has a proof, verified.</summary>
    /// <exception cref="CommandException">It is not. The message starts with <paramref name="refusal"/>.</exception>
    public static StoredFile Usable(string path, string refusal)
    {
        var verdict = StoredVerdict.Of(path);
        return verdict.Obstacle is { } reason ? throw new CommandException($"{refusal}: {PlainText.OneLine(reason)}.") : verdict.File!;
    }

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
