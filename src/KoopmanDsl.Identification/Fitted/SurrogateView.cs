using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A surrogate in the space of Ψ: a lifting's predictor, or the model of a design.</summary>
/// <param name="lifting">The lifting.</param>
/// <param name="rows">The rows of [A B₀ B̃]. A linear model's may stop after B₀.</param>
/// <param name="bound">The most that a design allows the residual to be, from ‖Ψ‖ and ‖u‖, where it assumes anything.</param>
/// <param name="features">Where the lifting's features are, if it has any.</param>
internal sealed class SurrogateView(
    LiftingSpec lifting, double[][] rows, Func<double, double, double>? bound = null, FeatureMap? features = null)
    : WindowPlant(lifting), IFittedModel
{
    private readonly Regressors _regressors = new(lifting with { Model = SurrogateModel.Bilinear }, features);

    public ResidualLimit? Limit => bound is null ? null : new("units of Ψ", Residual);

    public static SurrogateView Of(Surrogate model) => new(model.Lifting, model.Rows, features: model.Features);

    public static SurrogateView Of(LiftingDeclaration lifting, StoredPredictor predictor) =>
        new(lifting.ToSpec(), [.. Enumerable.Range(0, lifting.Size).Select(predictor.Row)], features: predictor.Features);

    public IEnumerable<NamedTerm> Terms(int output, Excerpt data)
    {
        double[][] values = [.. data.Samples.Select(sample => Regressors(sample.Window, sample.Input))];
        return rows[Layout.NewestOutput + output]
            .Select((coefficient, term) =>
                new NamedTerm(_regressors.Names[term], coefficient, values.Select(row => coefficient * row[term]).RootMeanSquare()))
            .Where(term => term.Coefficient != 0);
    }

    public override void Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output) =>
        rows[Layout.NewestOutput..Layout.Size].Times(Regressors(window, input)).CopyTo(output);

    private (double Size, double Bound) Residual(Sample sample)
    {
        double[] next = Lift(Layout.Successor(sample.Window, sample.Input, sample.Output));
        (double state, double input) = (VectorOps.Norm(Lift(sample.Window)), VectorOps.Norm(sample.Input));
        return (
            Distance.Euclidean(next, rows.Times(Regressors(sample.Window, sample.Input))),
            bound?.Invoke(state, input) ?? double.PositiveInfinity);
    }

    private double[] Lift(double[] window) => Regressors(window, new double[Layout.Inputs])[.._regressors.Observables.Size];

    private double[] Regressors(ReadOnlySpan<double> window, ReadOnlySpan<double> input)
    {
        double[] values = new double[_regressors.Count];
        _regressors.Evaluate(window, input, values);
        return values;
    }
}
