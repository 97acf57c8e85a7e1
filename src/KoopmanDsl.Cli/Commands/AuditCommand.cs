using System.Text.Json;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Running;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Auditing;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman audit</c>.</summary>
internal sealed class AuditCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A design's .koopman.json file." };
    private readonly Option<string> _report = Flags.Text("--report", "FILE.html", "Also draw the log against the model.");
    private readonly RoutineLogOptions _log;

    public AuditCommand()
        : base(
            "audit",
            "Hold a stored design against a later log of its loop, and tell whether the plant has changed.",
            "koopman audit Servo.koopman.json march.csv --report audit.html",
            "koopman audit Servo.koopman.json \"logs/*.csv\" --set-points target --json")
    {
        Arguments.Add(_file);
        _log = new(this);
        Options.Add(_report);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        string path = arguments.GetRequiredValue(_file);
        OutputFiles.RequirePageOrAbsent(arguments.GetValue(_report), "--report");
        return StoredLoop.Use(CheckedFile.Usable(path, $"'{path}' is not audited"), loop => Run(loop, arguments, invocation));
    }

    private static string Word<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(member.ToString());

    private static IEnumerable<string> Measures(Audit audit) =>
        from judged in audit.Plant?.Shown ?? []
        let path = judged.Path
        where !judged.HasOtherGain && !judged.HasOtherDelay
        select $"From '{audit.Log.Loop.Signals[path.Input].Name}' to '{audit.Log.OutputName(path.Output)}' the response is "
            + Invariant($"{path.Gain:F2} ± {path.GainDoubt:F2} times the model's, and {audit.Log.Span(Math.Abs(path.Delay))} ")
            + (path.Delay < 0 ? "earlier." : "later.")
            + (Math.Abs(path.GainInService - path.Gain) > path.GainDoubt
                ? Invariant($" The actuator is not straight, so over this log's moves it is {path.GainInService:F2} times.")
                : "");

    private static IEnumerable<string> Advice(Audit audit, string? tune)
    {
        if (audit is { Log.SetPoints: [], Log.Loop.Tracked: [_, ..], Plant: not null })
        {
            yield return "To compare the error with the expected one, log the set points and name them with --set-points.";
        }

        if (audit.Verdict == AuditVerdict.Changed)
        {
            bool isFault = audit.Findings.Any(finding => finding.Kind is AuditFindingKind.Sticking or AuditFindingKind.Noise);
            string opening = isFault ? "If that cannot be mended, design again" : "Design again";
            yield return tune is null ? $"{opening}: give the lifting a new log with [CsvData], and build." : $"{opening}: {tune}";
        }
    }

    private static void Write(Utf8JsonWriter json, Audit audit)
    {
        json.WriteString("verdict", Word(audit.Verdict));
        json.WriteString("proof", Word(audit.Plant?.Cover ?? ProofCover.Unchecked));
        json.WriteArray("findings", audit.Findings, finding =>
        {
            json.WriteStartObject();
            json.WriteString("kind", Word(finding.Kind));
            json.WriteString("signal", finding.Signal);
            json.WriteFinite("size", finding.Size);
            json.WriteString("message", finding.Message);
            json.WriteEndObject();
        });
        json.WriteArray("paths", audit.Plant?.Shown.Select(judged => judged.Path) ?? [], path =>
        {
            json.WriteStartObject();
            json.WriteString("input", audit.Log.Loop.Signals[path.Input].Name);
            json.WriteString("output", audit.Log.OutputName(path.Output));
            json.WriteFinite("gainRatio", path.Gain);
            json.WriteFinite("gainInService", path.GainInService);
            json.WriteFinite("gainDoubt", path.GainDoubt);
            json.WriteFinite("extraDeadTime", audit.Log.Time(path.Delay));
            json.WriteFinite("deadTimeDoubt", audit.Log.Time(path.DelayDoubt));
            json.WriteEndObject();
        });
    }

    private int Run(StoredLoop loop, ParseResult arguments, Invocation invocation)
    {
        (string[] patterns, Log log) = _log.Read(arguments, loop, invocation.Cancellation);
        var data = DataSet.Of(log);
        invocation.Warn(data.GetWarnings(invocation.Cancellation).Select(warning => warning.Message));
        var audit = Audit.Of(loop, data, invocation.Cancellation);
        string? page = arguments.GetValue(_report);
        string? tune = audit.Verdict == AuditVerdict.Changed
            ? TuneCommandLine.Again(loop.Design, patterns, log.Options, arguments.GetRequiredValue(_file))
            : null;
        if (page is not null)
        {
            OutputFiles.Write(page, AuditPage.Of(audit, Advice(audit, tune)));
        }

        IEnumerable<string> details = [.. audit.Findings.Select(finding => finding.Message), .. Measures(audit)];
        List<string> lines = [audit.Summary, .. details.Select(line => $"  {line}"), .. Advice(audit, tune)];
        lines.AddRange(page is null ? [] : [$"Wrote {page}"]);
        invocation.Succeed(
            json =>
            {
                Write(json, audit);
                json.WriteString("tune", tune);
                json.WriteString("report", page);
            },
            output => lines.ForEach(line => output.WriteLine(PlainText.OneLine(line))));
        return audit.Verdict == AuditVerdict.Changed ? ExitCode.Failure : ExitCode.Success;
    }
}
