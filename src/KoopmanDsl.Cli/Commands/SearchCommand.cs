using System.Diagnostics;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Search;
using static KoopmanDsl.Cli.Modelling.ModellingThresholds;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman search</c>: from logs to the declarations of the model that runs best on held-out rows.</summary>
internal sealed class SearchCommand : ToolCommand
{
    private readonly DataOptions _data;
    private readonly TestOptions _test;
    private readonly Option<double?> _budget = Flags.Number("--budget", "Seconds to search for. The default is 60.");
    private readonly Option<double?> _noise =
        Flags.Number("--noise", "A bound on the output noise for the designs. 0 declares exact data.");
    private readonly Option<bool> _noCertify = Flags.Switch("--no-certify", "Design no controllers.");
    private readonly Option<string> _report =
        Flags.Text("--report", "FILE.html", "Also draw the log, its findings and the winner's free run.");

    public SearchCommand()
        : base(
            "search",
            "Find the model that predicts a log best, and print the attributes to paste.",
            "koopman search run.csv --inputs u --outputs y --report run.html",
            "koopman search \"logs/*.csv\" --inputs heater,fan --outputs temp --nominal temp=40 --budget 300 --test check.csv --json")
    {
        _data = new(this);
        this.AddAll(_budget, _noise, _noCertify, _report);
        _test = new(this);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        TrainingData training = _data.Read(arguments, arguments.GetValue(_noise));
        training.Outline().ToSpec().Validate();
        string? page = arguments.GetValue(_report);
        OutputFiles.RequirePageOrAbsent(page, "--report");
        LiftingSpec signals = training.Measure(invocation, training.Rounded).ToSpec();

        // A fault in the test is reported now, and not after the search. Its values play no part in the choice.
        TestData? test = _test.Read(arguments, training, ranks: true);
        test?.Data.GetWarnings(invocation.Cancellation);
        SearchResult result = ProgressBars.Show(
            invocation.Error, progress => Search(arguments, training, test, signals, progress, invocation.Cancellation));
        invocation.Warn(result.Best.Warnings);
        if (page is not null)
        {
            OutputFiles.Write(page, SearchPage.Of(result, test, _test.RunLength(arguments), invocation.Cancellation));
            invocation.Error.WriteLine(PlainText.OneLine($"Wrote {page}"));
        }

        return invocation.Succeed(result.Write, result.Print);
    }

    private static IEnumerable<string> Cautions(Folds folds, LiftingSearch search, Candidate best, bool restarts)
    {
        if (folds.IsTruncated)
        {
            yield return Invariant($"The candidates are ranked on the first {Folds.MostRows} rows. Choose others with --rows.");
        }

        if (!search.IsComplete)
        {
            yield return "The time ran out before every candidate was tried. A larger --budget may find a better one.";
        }

        if (!(best.RelativeError < PoorError))
        {
            yield return "No candidate follows the held-out rows well. "
                + (restarts ? "" : "If the plant is unstable, rank short runs with --restart. ")
                + "Check that every signal which moves the outputs is among the inputs.";
        }
    }

    private SearchResult Search(
        ParseResult arguments,
        TrainingData training,
        TestData? test,
        LiftingSpec signals,
        Action<string, double> progress,
        CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var budget = TimeSpan.FromSeconds(Math.Min(arguments.GetValue(_budget) ?? DefaultSeconds, MostSeconds));
        int inputs = training.Data.InputCount;
        bool certifies = inputs > 0 && !arguments.GetValue(_noCertify);
        var folds = new Folds(training.Data, cancellation);
        var search = new LiftingSearch(signals, folds, new((certifies ? RankingShare : 1) * budget)
        {
            ProcessBudget = ProcessShare * budget,
            Slack = (certifies ? ProcessShare : 0) * budget,
            TriesFeatures = true,
            MovesInputs = !training.GivenNominal.Keys.Any(signal => signal < inputs),
            MovesOutputs = !training.GivenNominal.Keys.Any(signal => signal >= inputs),
            RunLength = _test.RunLength(arguments),
            Progress = progress,
        });
        IReadOnlyList<Candidate> ranked = search.Run(cancellation);

        progress("Fitting the best to all rows", 0);
        var best = FitOutcome.Of(RunnableModel.Of(ranked[0], training.Data, cancellation), training, test, cancellation);
        progress("Fitting the best to all rows", 1);

        var certifier = new Certifier(training.Data);
        certifier.Run(ranked, certifies ? budget - clock.Elapsed : TimeSpan.Zero, progress, cancellation);
        best = best with { Warnings = [.. best.Warnings, .. Cautions(folds, search, ranked[0], _test.RunLength(arguments) > 0)] };
        return new(ranked, search.IsComplete, certifier, best, training);
    }
}
