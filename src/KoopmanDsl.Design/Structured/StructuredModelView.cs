using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Structured;

/// <summary>The model of a <c>Structured</c> design, with its terms turned back from whitened coordinates into signals.</summary>
internal sealed class StructuredModelView(LiftingSpec lifting, UncertainModel model) : WindowPlant(lifting), IFittedModel
{
    private readonly double[][] _toUnit = model.ResidualScale.ToMatrix().LowerInverse().ToRowArrays();
    private readonly double[][] _toWhite = model.Whitening.ToMatrix().ScaledInverse().ToRowArrays();

    public ResidualLimit Limit => new(
        Lifting.Outputs.Count == 1 ? $"units of {Lifting.Outputs[0].Name}" : "whitened",
        sample => Compared(sample.Window, sample.Input, sample.Output));

    public IEnumerable<NamedTerm> Terms(int output, Excerpt data)
    {
        string[] names = [.. Lifting.WindowNames(), .. Lifting.Inputs.Select(input => input.Name)];
        Polynomial[] variables = _toWhite.ToMatrix().DiagonalStack(Linear.Identity(Lifting.Inputs.Count)).ToPolynomials().TimesVariables();
        return model.Outputs[output].Substitute(variables).Terms.Select(term => new NamedTerm(
            term.Monomial.Format(index => names[index]),
            term.Coefficient,
            data.Samples.Select(sample => term.Coefficient * term.Monomial.Evaluate([.. sample.Window, .. sample.Input]))
                .RootMeanSquare()));
    }

    public override void Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output)
    {
        double[] variables = Variables(window, input);
        model.Outputs.Select(next => next.Evaluate(variables)).ToArray().CopyTo(output);
    }

    /// <summary>‖r‖ for this difference between the measured and the predicted outputs.</summary>
    public double Residual(ReadOnlySpan<double> error) => Math.Sqrt(_toUnit.SquaredNorm(error));

    /// <summary>The most that the model allows ‖r‖ to be.</summary>
    public double Bound(ReadOnlySpan<double> window, ReadOnlySpan<double> input) =>
        Math.Sqrt(model.Bound.SquaredNorm(Variables(window, input)) + (model.Epsilon * model.Epsilon));

    /// <summary>The largest residual of these samples, as a share of its bound. It is 0 where there are none.</summary>
    public double LargestShare(Samples samples) => Enumerable.Range(0, samples.Count)
        .Select(k => Compared([.. samples.Window(k)], [.. samples.Input(k)], [.. samples.Output(k)]))
        .Select(residual => residual.Size / residual.Bound)
        .DefaultIfEmpty()
        .Max();

    /// <summary>How far ‖r‖ = 1 can move an output, in its units.</summary>
    public double Unit(int output) => Math.Sqrt(VectorOps.SquaredNorm(model.ResidualScale[output]));

    private double[] Variables(ReadOnlySpan<double> window, ReadOnlySpan<double> input) => [.. _toWhite.Times(window), .. input];

    private (double Size, double Bound) Compared(double[] window, double[] input, double[] output)
    {
        double unit = Layout.Outputs == 1 ? Unit(0) : 1;
        double[] error = [.. output.Zip(Predict(window, input), (measured, predicted) => measured - predicted)];
        return (unit * Residual(error), unit * Bound(window, input));
    }
}
