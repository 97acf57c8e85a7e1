using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Identification.Evidence;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman excite</c>: writes the inputs of a good experiment.</summary>
internal sealed class ExciteCommand : ToolCommand
{
    private readonly Option<string> _limits =
        Flags.Text("--limits", "a=low:high,...", "Each input with the range that it may take, or each set point with --set-points.");

    private readonly Option<double?> _sampleTime = Flags.Number("--sample-time", "Seconds between rows.");

    private readonly Option<double?> _settlingTime =
        Flags.Number("--settling-time", "Roughly how many seconds the plant takes to settle after a step, or the loop with --set-points.");

    private readonly Option<bool> _short =
        Flags.Switch("--short", "Three steps of each signal, which will do unless the plant is strongly nonlinear.");
    private readonly Option<bool> _setPoints =
        Flags.Switch("--set-points", "Step the set points of a plant that must stay in closed loop.");
    private readonly Option<int?> _rows = Flags.Count("--rows", 1, "The length. The default is 30 settling times, and at least 1000 rows.");
    private readonly Option<int?> _seed = Flags.Count("--seed", 0, "Another seed gives another sequence. The default is 1.");
    private readonly Option<string> _output = Flags.Output("FILE.csv", "The file to write. The default is standard output.");
    private readonly Option<bool> _force = Flags.Switch("--force", "Replace a file that exists.");

    public ExciteCommand()
        : base(
            "excite",
            "Write the inputs of a good experiment as CSV: a few steps, or many steps to many levels.",
            "koopman excite --short --limits valve=30:70 --sample-time 1 --settling-time 200 -o steps.csv",
            "koopman excite --limits heater=0:100,fan=1:5 --sample-time 2 --settling-time 120 -o experiment.csv",
            "koopman excite --limits level=20:60 --sample-time 1 --settling-time 90 --set-points -o steps.csv")
    {
        _limits.Required = _sampleTime.Required = _settlingTime.Required = true;
        this.AddAll(_limits, _sampleTime, _settlingTime, _short, _setPoints, _rows, _seed, _output, _force);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        Signal[] signals = [.. arguments.Ranges(_limits).Select(limit => limit.Range)];
        (double sampleTime, bool setPoints) = (arguments.GetValue(_sampleTime) ?? 0, arguments.GetValue(_setPoints));
        (double settlingTime, int? rows) = (arguments.GetValue(_settlingTime) ?? 0, arguments.GetValue(_rows));
        (int? seed, bool isShort) = (arguments.GetValue(_seed), arguments.GetValue(_short));
        if (isShort && (rows ?? seed) is not null)
        {
            throw new UsageException("--short has fixed steps, so it takes no --rows or --seed. For longer steps, raise --settling-time.");
        }

        InputSequence sequence =
            Flags.AsUsage(() => new InputSequence(signals, sampleTime, settlingTime, setPoints, rows, seed ?? 1, isShort));
        string? file = arguments.GetValue(_output);
        if (file is not null)
        {
            Write(file, string.Concat(sequence.Lines().Select(line => line + "\n")), arguments.GetValue(_force));
        }

        if (!isShort && sequence.SettlingTimes < ExperimentThresholds.FewestSettlingTimes)
        {
            invocation.Warn(
                Invariant($"The experiment lasts {sequence.SettlingTimes:G2} settling times, which may not show the static gain. ")
                + Invariant($"Give it {ExperimentThresholds.FewestSettlingTimes} or more, or leave --rows out."));
        }

        if (invocation.IsJson)
        {
            invocation.WriteJson(json =>
            {
                json.WriteString("file", file);
                json.WriteArray("columns", signals.Select(signal => signal.Name));
                json.WriteNumber("rows", sequence.Rows);
                json.WriteFinite("seconds", sequence.Rows * sampleTime);
                if (file is null)
                {
                    json.WriteRows("values", sequence.Values());
                }
            });
            return ExitCode.Success;
        }

        string wrote = Invariant($"Wrote {file}: {sequence.Rows} rows, which take {sequence.Rows * sampleTime:G6} s.");
        foreach (string line in file is null ? sequence.Lines() : [wrote, .. Advice(setPoints, isShort)])
        {
            invocation.Output.WriteLine(line);
        }

        return ExitCode.Success;
    }

    private static IEnumerable<string> Advice(bool setPoints, bool isShort)
    {
        if (isShort)
        {
            yield return "First let the plant come to rest at the values of the first row.";
        }

        yield return setPoints
            ? "Play it into the set points, and log the inputs that the controller applies together with the readings."
            : "Play it into the inputs, with the loop open, and log them together with the readings.";
    }

    // The file that exists may be the log of an experiment, which cannot be made again.
    private static void Write(string file, string text, bool force)
    {
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file))
        {
            throw new UsageException("--output needs the name of a file, such as experiment.csv.");
        }

        if (!force && File.Exists(file) && (new FileInfo(file).Length > 4L * text.Length || File.ReadAllText(file) != text))
        {
            throw new CommandException(
                $"'{file}' exists, so it is left as it is. Give --output another name, or add --force to replace it.");
        }

        OutputFiles.Write(file, text);
    }
}
