using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A process model, and what its residuals looked like. It has a longer memory than a sample's window.</summary>
/// <param name="Lifting">The signals.</param>
/// <param name="Model">The model.</param>
/// <param name="Residuals">Null if a stored file does not have them.</param>
internal sealed record ProcessView(LiftingSpec Lifting, ProcessModel Model, ResidualCorrelations? Residuals) : IFittedModel
{
    private const string ResidualsMember = "residuals";

    /// <summary>The inputs, the disturbances, then the outputs.</summary>
    public Signal[] Signals { get; } = [.. Lifting.Drivers(), .. Lifting.Outputs];

    public int Warmup => Model.Window.Signals.Max(signal => signal.DeadTime) + ((Model.Window.Pole > 0 ? 2 : 1) * Reach(Model.Window));

    public ResidualLimit? Limit => null;

    /// <summary>What a stored file holds of it.</summary>
    public (string Name, Json Value)[] Members =>
        [(StoredFile.ModelMember, Model.ToJson()), (ResidualsMember, Residuals?.ToJson() ?? Json.Null)];

    public static ProcessView Of(LiftingSpec lifting, ProcessModel model, ProcessLog log) =>
        new(lifting, model, ResidualCorrelations.Of(lifting, model, log));

    public static ProcessView Fit(LiftingSpec lifting, DataSet data)
    {
        var log = ProcessLog.Read(lifting, data, default);
        return Of(lifting, ProcessFit.Run(lifting, log, progress: null, default), log);
    }

    /// <exception cref="FormatException">The file's model is misshapen.</exception>
    public static ProcessView In(StoredFile file, LiftingDeclaration lifting) => new(
        lifting.ToSpec(),
        lifting.ReadModel(file.Root),
        file.Root.Find(ResidualsMember)?.OrNull() is { } json
            ? ResidualCorrelations.FromJson(json, lifting.Drivers.Count, lifting.Outputs.Count)
            : null);

    /// <summary>About how many samples back a window sees, past any dead time.</summary>
    public static int Reach(ProcessWindow window) => (int)Math.Min(Math.Ceiling(window.Delay * (1 + window.Pole) / (1 - window.Pole)), 1e6);

    public ProcessPredictor Predictor() => new(Model, Lifting);

    /// <summary>The value of each signal at a sample, in the user's units.</summary>
    public double[] Row(Sample sample) => Row([.. sample.Input, .. sample.Output]);

    public ModelStep Start(double[] window)
    {
        ProcessPredictor predictor = Predictor();
        double[] next = Take(predictor, Row(window));
        return (input, measured) =>
        {
            double[] predicted = [.. next.Zip(Lifting.Outputs, (value, output) => value - output.Nominal)];
            next = Take(predictor, Row([.. input, .. measured ?? predicted]));
            return predicted;
        };
    }

    public IEnumerable<NamedTerm> Terms(int output, Excerpt data)
    {
        LiftingDeclaration declared = Lifting.ToDeclaration();
        IEnumerable<string> entries = Model.Window.Names([.. declared.Drivers, .. declared.Outputs]).Take(Model.Window.Size);
        string[] names = [.. entries, .. Lifting.Observables.Select(observable => observable.Name)];
        ProcessPredictor predictor = Predictor();
        List<double[]> points = [];
        foreach ((int k, Sample sample) in data.Run.Index())
        {
            Take(predictor, Row(sample));
            if (k % ((data.Run.Count / 200) + 1) == 0)
            {
                points.Add([.. predictor.Variables]);
            }
        }

        return Model.Polynomials[output].Terms.Select(term => new NamedTerm(
            term.Monomial.Format(index => names[index]),
            term.Coefficient,
            points.Select(point => term.Coefficient * term.Monomial.Evaluate(point)).RootMeanSquare()));
    }

    private double[] Row(double[] deviations) => [.. deviations.Zip(Signals, (value, signal) => value + signal.Nominal)];

    private double[] Take(ProcessPredictor predictor, double[] row) =>
        predictor.Step(row.AsSpan(0, Model.Window.Drivers), row.AsSpan(Model.Window.Drivers));
}
