using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Storage;

/// <summary>What verifying one path gave.</summary>
/// <param name="Path">The path, as it was given.</param>
/// <param name="File">Its content, where that can be read.</param>
/// <param name="Failures">The steps that failed.</param>
internal sealed record StoredVerdict(string Path, StoredFile? File, IReadOnlyList<Failure> Failures)
{
    public bool IsVerified => Failures.Count == 0;

    /// <summary>Whether the exact check was reached, and passed.</summary>
    public bool ProofHolds => File is not null && Failures.All(failure => failure.Step is Step.Checksum or Step.Certificate);

    /// <summary>Why the file may not be used. Null if it is whole and, where its kind has a proof, verified.</summary>
    public string? Obstacle =>
        Failures.FirstOrDefault(failure => failure.Step != Step.Proof || File?.NeedsProof() != false)?.Reason.TrimEnd('.');

    /// <summary>Never throws for what is, or is not, at the path.</summary>
    public static StoredVerdict Of(string path)
    {
        if (!System.IO.File.Exists(path))
        {
            return new(path, null, [new(Step.Format, Directory.Exists(path) ? "it is a folder. Name its files" : "there is no such file")]);
        }

        try
        {
            StoredFileReading reading = StoredText.Read(path, out string text);
            List<Failure> failures = [];
            if (reading is { File: null, IsNewerFormat: false, Reason: { } reason } && Resealed(text) is { } resealed)
            {
                // The user of an altered file also wants to know whether its proof still holds.
                failures.Add(new(Step.Checksum, reason));
                reading = StoredFileReading.Of(resealed);
            }

            string cure = reading.IsNewerFormat ? "Update koopman" : "Restore it, or build its project to make it again";
            Failure? failure = reading.File is null ? new(Step.Format, $"{reading.Reason}. {cure}") : DesignCheck.Failure(reading.File);
            return new(path, reading.File, failure is null ? failures : [.. failures, failure]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return new(path, null, [new(Step.Format, $"it cannot be read ({fault.Message.TrimEnd('.')})")]);
        }
    }

    /// <summary>The text with a fresh checksum, or null unless it is a stored file whose checksum is wrong.</summary>
    private static string? Resealed(string text)
    {
        try
        {
            Json root = JsonReader.Parse(text);
            _ = root["format"].AsInteger(1);
            return root.Find("checksum")?.Content as string == StoredFile.ChecksumOf(root) ? null : StoredFile.Seal(root);
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
