using KoopmanDsl.Design.Running;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design;

public static partial class ControllerDesign
{
    /// <summary>Holds a stored design against a later log of its loop, as <c>koopman audit</c> does.</summary>
    /// <param name="storedFile">The path of the design's .koopman.json file.</param>
    /// <param name="data">
    /// At the design's sample time. Its input columns are the inputs, then the disturbances, then the set points if they were logged.
    /// </param>
    /// <param name="cancellation">Stops the audit.</param>
    /// <exception cref="KoopmanException">The file is missing, damaged or no design's, or the data do not have its signals.</exception>
    public static AuditResult Audit(string storedFile, DataSet data, CancellationToken cancellation = default) =>
        StoredLoop.Use(Checked(storedFile), loop => Auditing.Audit.Of(loop, data, cancellation).Result);

    private static StoredFile Checked(string path)
    {
        StoredFileReading reading;
        try
        {
            bool isTooLarge = new FileInfo(path).Length > StoredFileReading.LengthLimit;
            reading = isTooLarge ? new(null, "it is larger than any stored design") : StoredFileReading.Of(File.ReadAllText(path));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new KoopmanException(Fault.MissingFile, $"'{path}' cannot be read: {cause.Message}", cause);
        }

        string? failure = reading.File is not { } file ? reading.Reason : file.NeedsProof() ? DesignCheck.Failure(file)?.Reason : null;
        return failure is null
            ? reading.File!
            : throw new KoopmanException(Fault.InvalidArgument, $"'{path}' cannot be audited: {failure}. Restore it, or design it again.");
    }
}
