using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace KoopmanDsl.Cli.Build;

/// <summary>Prints diagnostics in MSBuild's format, at the severity that the project's properties give them.</summary>
internal sealed class BuildLog(BuildRequest request, TextWriter output)
{
    private readonly HashSet<string> _printed = [];
    private readonly List<string> _warnings = [];
    private readonly NewerWarnings _newer = new(request);

    public bool HasErrors { get; private set; }

    /// <summary>The printed warnings that hold for as long as the inputs stay as they are.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The place of a fault in a property.</summary>
    public SourceSpan Project => new(request.Project, default, default);

    public void Progress(string message) => output.WriteLine(PlainText.OneLine(message));

    public void Report(DiagnosticDescriptor rule, SourceSpan location, params string[] arguments) =>
        Report(new(rule, location, [.. arguments]));

    public void Report(Problem problem) => Report(problem.Descriptor.Id, problem.IsError, problem.Location, problem.Message);

    public void Report(string id, bool isError, SourceSpan location, string message)
    {
        bool IsIn(string setting) => request.List(setting).Contains(id, StringComparer.OrdinalIgnoreCase);
        if (!isError && IsIn("noWarn"))
        {
            return;
        }

        isError = isError || IsIn("warningsAsErrors")
            || (request.IsSet("treatWarningsAsErrors") && !IsIn("warningsNotAsErrors") && !_newer.Contains(id));
        HasErrors |= isError;
        (LinePosition start, LinePosition end) = (location.Lines.Start, location.Lines.End);
        string place = Invariant($"{location.Path}({start.Line + 1},{start.Character + 1},{end.Line + 1},{end.Character + 1})");
        string line = PlainText.OneLine($"{place}: {(isError ? "error" : "warning")} {id}: {message}");
        if (_printed.Add(line))
        {
            output.WriteLine(line);

            // A file that was made again is no longer damaged.
            _warnings.AddRange(isError || id == Rules.DamagedFileReplaced.Id ? [] : [line]);
        }
    }
}
