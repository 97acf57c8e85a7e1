using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman fit</c>: one model from logs, and its error on a test.</summary>
internal sealed class FitCommand : ToolCommand
{
    private readonly DataOptions _data;
    private readonly TestOptions _test;
    private readonly Option<int?> _delay = Flags.Count("--delay", 1, "Past samples in the window. The default is 1.");
    private readonly Option<int?> _degree = Flags.Count("--degree", 1, "The highest degree of the monomials. The default is 1.");
    private readonly Option<int?> _radialBases = Flags.Count("--radial-bases", 0, "Gaussians to add, with centres from the data.");
    private readonly Option<int?> _fourier = Flags.Count("--fourier-features", 0, "Random Fourier features to add.");
    private readonly Option<double?> _width = Flags.Number("--feature-width", "Their width, in spreads of the data. The default is 1.");
    private readonly Option<string> _model = Flags.Text("--model", "bilinear|linear", "How the input enters. The default is bilinear.");
    private readonly Option<double?> _ridge = Flags.Number("--ridge", "The weight of the squared coefficients, such as 1e-6.");
    private readonly Option<int?> _terms = Flags.Count("--terms", 0, "The most regressors to keep for each output. 0 keeps all.");
    private readonly Option<int?> _horizon = Flags.Count("--horizon", 1, "Minimise the error of free runs of n steps.");
    private readonly Option<bool> _states = Flags.Switch("--states", "The outputs are the whole state.");
    private readonly Option<bool> _underdetermined = Flags.Switch("--underdetermined", "Accept fewer windows than regressors.");

    public FitCommand()
        : base(
            "fit",
            "Fit a model to logs, and measure its free-run error.",
            "koopman fit run.csv --inputs u --outputs y --delay 2 --degree 2 --rows 0:8000 --test-rows 8000:",
            "koopman fit \"logs/*.csv\" --inputs heater,fan --outputs temp --time t --delay 3 --model linear --test check.csv --json",
            "koopman fit plain.dat --inputs 1 --outputs 2 --delay 3 --degree 3 --terms 20 --horizon 50 --nominal 1=0,2=0")
    {
        _data = new(this);
        this.AddAll(_delay, _degree, _radialBases, _fourier, _width, _model, _ridge, _terms, _horizon, _states, _underdetermined);
        _test = new(this);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        TrainingData training = _data.Read(arguments, noise: null);
        LiftingSpec outline = WithStructure(training.Outline(), arguments);
        outline.Validate();
        if (arguments.GetValue(_width) is not null && outline.Features().Count == 0)
        {
            invocation.Warn("--feature-width has no effect without --radial-bases or --fourier-features.");
        }

        if (training.Log.Options.Before is { Count: > 0 })
        {
            invocation.Warn("--before has no effect on this fit, which starts from measured rows. 'search' and 'tune' use it.");
        }

        TestData? test = _test.Read(arguments, training);
        LiftingSpec lifting = WithStructure(training.Measure(invocation, (logged, _) => logged), arguments);
        Surrogate model = Surrogate.Fit(lifting, training.Data, invocation.Cancellation);
        if (model.Samples < model.Regressors && lifting.Ridge == 0 && !arguments.GetValue(_underdetermined))
        {
            string needed = FactoredData.RowsNeeded(new(lifting, model.Features), model.Samples);
            throw new CommandException($"{needed} With --ridge or --underdetermined it is fitted all the same.");
        }

        var result = new FitResult(model, training.SampleTime, FitOutcome.Of(new(model), training, test, invocation.Cancellation));
        invocation.Warn(result.Outcome.Warnings);
        return invocation.Succeed(result.Write, result.Print);
    }

    private LiftingSpec WithStructure(LiftingDeclaration signals, ParseResult arguments) => signals.ToSpec() with
    {
        Delay = arguments.GetValue(_delay) ?? 1,
        Degree = arguments.GetValue(_degree) ?? 1,
        RadialBases = arguments.GetValue(_radialBases) ?? 0,
        FourierFeatures = arguments.GetValue(_fourier) ?? 0,
        FeatureWidth = arguments.GetValue(_width) ?? 1,
        Model = arguments.GetValue(_model)?.ToUpperInvariant() switch
        {
            null or "BILINEAR" => SurrogateModel.Bilinear,
            "LINEAR" => SurrogateModel.Linear,
            _ => throw new UsageException("--model must be bilinear or linear."),
        },
        Coordinates = arguments.GetValue(_states) ? Coordinates.State : Coordinates.InputOutput,
        Ridge = arguments.GetValue(_ridge) ?? 0,
        Terms = arguments.GetValue(_terms) ?? 0,
        Horizon = arguments.GetValue(_horizon) ?? 1,
    };
}
