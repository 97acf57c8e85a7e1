using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace KoopmanDsl.Tasks;

/// <summary>Runs <c>koopman build</c> out of process, and logs what it reports.</summary>
/// <remarks>MSBuild's own Exec would pass paths through a shell, and add an error about the exit code to each of ours.</remarks>
public sealed class KoopmanBuild : ToolTask
{
    private static readonly Regex Diagnostic = new(@"^(.*?)\((\d+),(\d+),(\d+),(\d+)\): (error|warning) (\w+): (.*)$");

    /// <summary>The dotnet executable.</summary>
    [Required]
    public string Host { get; set; } = "";

    /// <summary>The assembly of the tool.</summary>
    [Required]
    public string Tool { get; set; } = "";

    /// <summary>Where the request to the tool is written.</summary>
    [Required]
    public string RequestFile { get; set; } = "";

    /// <summary>The project's properties: each item is a name, with the metadata Value.</summary>
    public ITaskItem[] Settings { get; set; } = [];

    /// <summary>The compiler's source files.</summary>
    public ITaskItem[] Sources { get; set; } = [];

    /// <summary>The compiler's references.</summary>
    public ITaskItem[] References { get; set; } = [];

    /// <inheritdoc/>
    protected override string ToolName => Path.GetFileName(Host);

    /// <inheritdoc/>
    protected override Encoding StandardOutputEncoding => Encoding.UTF8;

    /// <inheritdoc/>
    public override bool Execute()
    {
        File.WriteAllLines(RequestFile, [
            .. Settings.Select(setting => Line(setting.ItemSpec, setting.GetMetadata("Value"))),
            .. Sources.Select(source => Line("source", source.GetMetadata("FullPath"))),
            .. References.Select(item => Line("reference", $"{item.GetMetadata("Aliases")}|{item.GetMetadata("FullPath")}"))]);
        return base.Execute() && !Log.HasLoggedErrors;
    }

    /// <inheritdoc/>
    protected override string GenerateFullPathToTool() => Host;

    /// <inheritdoc/>
    protected override string GenerateCommandLineCommands() => $"exec {Quoted(Tool)} build {Quoted(RequestFile)}";

    /// <inheritdoc/>
    protected override void LogEventsFromTextOutput(string singleLine, MessageImportance messageImportance)
    {
        GroupCollection parts = Diagnostic.Match(singleLine).Groups;
        if (!parts[0].Success)
        {
            Log.LogMessage(MessageImportance.High, "{0}", singleLine);
            return;
        }

        int At(int group) => int.Parse(parts[group].Value, CultureInfo.InvariantCulture);
        if (parts[6].Value == "error")
        {
            Log.LogError(null, parts[7].Value, null, parts[1].Value, At(2), At(3), At(4), At(5), "{0}", parts[8].Value);
        }
        else
        {
            Log.LogWarning(null, parts[7].Value, null, parts[1].Value, At(2), At(3), At(4), At(5), "{0}", parts[8].Value);
        }
    }

    /// <inheritdoc/>
    protected override bool HandleTaskExecutionErrors() => !Log.HasLoggedErrors && base.HandleTaskExecutionErrors();

    private static string Line(string name, string value) =>
        $"{name}={value.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A")}";

    private static string Quoted(string path) => $"\"{path.Replace("\"", "\\\"")}\"";
}
