using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman tune</c>: flags, then the log, a declaration, a design, and its checked file.</summary>
internal sealed class TuneCommand : ToolCommand
{
    private readonly DataOptions _data;
    private readonly LimitFlags _wishes;
    private readonly DesignFlags _design;
    private readonly Option<string> _disturbances =
        Flags.Text("--disturbances", "d,e", "Columns that act on the plant, and are only measured.");
    private readonly Option<string> _limits =
        Flags.Text("--limits", "a=0:100", "The limits of each input. The default is its range in the log.");
    private readonly Option<string> _safe =
        Flags.Text("--safe", "a=0", "Where an input goes when readings stay lost. By default it holds.");
    private readonly Option<string> _report = Flags.Text("--report", "FILE.html", "Also write a report on the design or its failure.");
    private readonly Option<string> _output = Flags.Output("FILE.koopman.json", "The stored design. The default is Servo.koopman.json.");

    public TuneCommand()
        : base(
            "tune",
            "From a log to a verified controller that follows set points, with no C# project.",
            "koopman tune log.csv --inputs base --outputs ph --limits base=11:19 --sample-time 10 -o Servo.koopman.json "
            + "--report servo.html",
            "koopman tune \"runs/*.csv\" --inputs heater --outputs temp --disturbances ambient --time t --settling-time 300 --json")
    {
        _data = new(this);
        this.AddAll(_disturbances, _limits, _safe);
        (_wishes, _design) = (new(this), new(this));
        this.AddAll(_output, _report);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        (string path, string? page) = (arguments.GetValue(_output) ?? "Servo" + StoredFileName.Suffix, arguments.GetValue(_report));
        TrainingData training = _data.Read(arguments, noise: null, isForAutomatic: true, Flags.List(arguments.GetValue(_disturbances)));
        var ranges = new TunedRanges(
            training,
            training.Signals.Assign(arguments.Ranges(_limits), _limits, ..),
            training.Signals.Assign(arguments.Values(_safe), _safe, training.Signals.Inputs));
        Func<Signal, int, Signal> withWishes = _wishes.Read(arguments, training.Signals);
        (DesignKind kind, FlagSource flags) = _design.Read(arguments, training.Signals);
        DesignDeclaration Declare(LiftingDeclaration lifting) => lifting.Inputs.Count > 0
            ? kind.Declare(flags, lifting with { Automatic = (false, false) })!
            : throw new UsageException("A controller needs an input to act through. Name its column with --inputs.");

        // A mistake in the flags is refused before any log is read.
        LiftingDeclaration outline = Declare(training.Outline()).Lifting;
        outline.ToSpec().ValidateProcess();
        OutputFiles.RequireStoredOrAbsent(path);
        EarlierDesign? earlier = arguments.GetValue(_output) is null ? EarlierDesign.At(path, outline) : null;
        OutputFiles.RequirePageOrAbsent(page, "--report");
        OutputFiles.RequireDistinct(path, page);

        DesignDeclaration design = Declare(training.Measure(invocation, (logged, i) => ranges.Of(withWishes(logged, i), i, invocation)));
        var data = DeclaredData.Of(design.Lifting, training.Log, invocation.Cancellation);
        StoredContent content = Solve(design, data, TypeName(path), page, invocation);
        invocation.Cancellation.ThrowIfCancellationRequested();
        earlier?.KeepUnlessFrom(data.Hash, invocation);
        StoredFile file = CheckedFile.Save(path, StoredFile.Write(TypeName(path), design, data.Hash, content));
        if (page is not null)
        {
            OutputFiles.Write(page, ReportPage.Of(StoredSubject.Of(file)));
        }

        IEnumerable<string> ofLogs = training.Data.GetWarnings().Where(w => w.Kind != WarningKind.Resampled).Select(w => w.Message);
        var result = new TuneResult(path, page, file, flags, [.. ofLogs.Union(StoredWarning.In(file).Select(w => w.Message))]);

        // The verdict comes first, and a screen that has shown the certificate's warnings needs no second copy.
        int code = invocation.Succeed(result.Write, result.Print);
        bool isOnScreen = invocation.Output == Console.Out && !Console.IsOutputRedirected && !Console.IsErrorRedirected;
        invocation.Warn(isOnScreen && !invocation.IsJson ? ofLogs : result.Warnings);
        return code;
    }

    private static StoredContent Solve(DesignDeclaration design, DeclaredData data, string type, string? page, Invocation invocation)
    {
        try
        {
            return ProgressBars.ShowStages(
                invocation.Error, stage => data.Content(design, data.Design(design, options: null, stage, invocation.Cancellation)));
        }
        catch (KoopmanException fault) when (page is not null)
        {
            throw new CommandException(fault.Message + FailureSubject.Write(page, type, design, data, fault), fault);
        }
    }

    /// <summary>A build finds a stored file by the name of its type.</summary>
    private static string TypeName(string path) =>
        Path.GetFileName(path).Split('.')[0] is [>= 'A' and <= 'Z', ..] name and not ("Plant" or "Model") && Export.IsIdentifier(name)
            ? name
            : "Servo";
}
