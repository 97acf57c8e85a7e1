using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Running;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Simulation;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman simulate</c>.</summary>
internal sealed class SimulateCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A design's .koopman.json file." };
    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description = "A table of time, OUTPUT_setpoint, INPUT_load and the disturbances. The default is a step of each.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _output = Flags.Output("RUN.csv", "The run. Without this or --report it goes to standard output.");
    private readonly Option<string> _report = Flags.Text("--report", "FILE.html", "Draw the run.");

    public SimulateCommand()
        : base(
            "simulate",
            "Run a stored controller on its own model, through set points, disturbances and loads.",
            "koopman simulate Servo.koopman.json --report run.html",
            "koopman simulate Servo.koopman.json scenario.csv -o run.csv")
    {
        Arguments.Add(_file);
        Arguments.Add(_scenario);
        this.AddAll(_output, _report);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        (string path, string? scenario) = (arguments.GetRequiredValue(_file), arguments.GetValue(_scenario));
        (string? table, string? page) = (arguments.GetValue(_output), arguments.GetValue(_report));
        OutputFiles.RequirePageOrAbsent(page, "--report");
        if (table is not null)
        {
            RequireRunOrAbsent(table, scenario);
            OutputFiles.RequireDistinct(table, page);
        }

        SimulatedRun run =
            StoredLoop.Use(CheckedFile.Usable(path, $"'{path}' is not simulated"), loop => Simulate(loop, scenario, invocation));
        invocation.Warn(run.Warnings);
        string[] written = [.. new[] { table, page }.OfType<string>()];
        if (table is not null)
        {
            OutputFiles.Write(table, string.Join('\n', run.Lines().Append("")));
        }

        if (page is not null)
        {
            OutputFiles.Write(page, RunPage.Of(run));
        }

        IEnumerable<string> lines = written.Length == 0 ? run.Lines() : [.. run.Summary(), $"Wrote {string.Join(" and ", written)}"];
        return invocation.Succeed(
            json =>
            {
                json.WriteString("file", table);
                json.WriteString("report", page);
                run.Write(json, withValues: table is null);
            },
            output => lines.Select(PlainText.OneLine).ToList().ForEach(output.WriteLine));
    }

    private static SimulatedRun Simulate(StoredLoop loop, string? path, Invocation invocation)
    {
        ScenarioFile? file = path is null ? null : new(path, loop);
        invocation.Warn(file?.Unused is { } unused ? [unused] : []);
        IReadOnlyList<Stage> scenario = file is null ? loop.Usual() : file.Read();
        List<RunRow> rows = [];
        foreach (RunRow row in loop.Run(scenario))
        {
            invocation.Cancellation.ThrowIfCancellationRequested();
            rows.Add(row);
        }

        return rows.Count > 0
            ? new(loop, scenario, rows)
            : throw new CommandException("The scenario's first row is far from anything that the model has seen. Check its units.");
    }

    // The file that exists may be a log, which cannot be made again.
    private static void RequireRunOrAbsent(string path, string? scenario)
    {
        OutputFiles.RequireNamed(path, "--output");
        bool IsRun()
        {
            using var reader = new StreamReader(path);
            char[] top = new char[1 << 16];
            string header = new string(top, 0, reader.ReadBlock(top)).Split('\n')[0].TrimEnd();
            return reader.BaseStream.Length == 0 || header.EndsWith(RunColumns.Ending, StringComparison.Ordinal);
        }

        bool isScenario = !string.IsNullOrWhiteSpace(scenario) && Path.GetFullPath(scenario) == Path.GetFullPath(path);
        if (Path.Exists(path) && (isScenario || Directory.Exists(path) || !IsRun()))
        {
            string why = isScenario ? "is the scenario" : "exists and is no earlier run";
            throw new UsageException($"'{path}' {why}, so it is left as it is. Give --output another name.");
        }
    }
}
