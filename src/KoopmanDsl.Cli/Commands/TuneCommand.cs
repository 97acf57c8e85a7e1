using System.CommandLine;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman tune</c>.</summary>
internal sealed class TuneCommand : ToolCommand
{
    private readonly DataOptions _data;
    private readonly Option<string> _disturbances =
        Flags.Text("--disturbances", "d,e", "Columns that act on the plant, and are only measured.");
    private readonly Option<string> _limits =
        Flags.Text("--limits", "a=0:100", "The limits of each input. The default is its range in the log.");
    private readonly Option<string> _controlled = Flags.Text("--controlled", "c", "The outputs that get a set point. The default is all.");
    private readonly Option<double?> _peak = Flags.Number("--max-sensitivity", "Lower is slower and more robust. The default is 1.6.");
    private readonly Option<double?> _noise =
        Flags.Number("--input-noise", "How much noise may move an input, of its range. The default is 0.02.");
    private readonly Option<double?> _settling =
        Flags.Number("--settling-time", "Seconds. The default is as fast as the other limits allow.");
    private readonly Option<string> _report = Flags.Text("--report", "FILE.html", "Also write a report on the design or its failure.");

    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE.koopman.json",
        Description = "The stored design. The default is Servo.koopman.json.",
    };

    public TuneCommand()
        : base(
            "tune",
            "From a log to a verified controller that follows set points, with no C# project.",
            "koopman tune log.csv --inputs base --outputs ph --limits base=11:19 --sample-time 10 -o Servo.koopman.json "
            + "--report servo.html",
            "koopman tune \"runs/*.csv\" --inputs heater --outputs temp --disturbances ambient --time t --settling-time 300 --json")
    {
        _data = new(this);
        this.AddAll(_disturbances, _limits, _controlled, _peak, _noise, _settling, _output, _report);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        (string path, string? page) = (arguments.GetValue(_output) ?? "Servo" + StoredFileName.Suffix, arguments.GetValue(_report));
        string[] disturbances = Flags.List(arguments.GetValue(_disturbances));
        var request = new TuneRequest(
            _data.Read(arguments, noise: null, disturbances), disturbances.Length, LimitsFlag.Parse(arguments.GetValue(_limits)))
        {
            Controlled = arguments.GetValue(_controlled) is { } names ? Flags.List(names) : null,
            MaxSensitivity = arguments.GetValue(_peak),
            InputNoise = arguments.GetValue(_noise),
            SettlingTime = arguments.GetValue(_settling),
        };
        request.Validate();
        OutputFiles.RequireStoredOrAbsent(path);
        OutputFiles.RequirePageOrAbsent(page, "--report");
        OutputFiles.RequireDistinct(path, page);

        TunedFile tuned = TunedFile.Run(request, path, page, invocation);
        if (page is not null)
        {
            OutputFiles.Write(page, ReportPage.Of(StoredSubject.Of(tuned.File)));
        }

        tuned.Print(invocation, page);
        return ExitCode.Success;
    }
}
