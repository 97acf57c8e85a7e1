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
        var verdict = StoredVerdict.Of(path);
        Fault fault = File.Exists(path) ? Fault.InvalidArgument : Fault.MissingFile;
        return verdict.Obstacle is { } reason ? throw new KoopmanException(fault, $"'{path}' cannot be audited: {reason}.") : verdict.File!;
    }
}
