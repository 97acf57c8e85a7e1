using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Structured;

/// <summary>The model of a <c>Structured</c> design, with its terms turned back from whitened coordinates into signals.</summary>
internal sealed class StructuredModelView(LiftingSpec lifting, UncertainModel model) : WindowModel(lifting)
{
    private readonly ModelEvaluator _evaluator = new(model);

    public override ResidualLimit Limit => new(Lifting.Outputs.Count == 1 ? $"units of {Lifting.Outputs[0].Name}" : "whitened", Residual);

    private double Scale => Lifting.Outputs.Count == 1 ? _evaluator.Unit(0) : 1;

    public override IEnumerable<NamedTerm> Terms(int output, Excerpt data)
    {
        string[] names = [.. Lifting.WindowNames(), .. Lifting.Inputs.Select(input => input.Name)];
        Polynomial[] variables =
            _evaluator.ToWhite.ToMatrix().DiagonalStack(Linear.Identity(Lifting.Inputs.Count)).ToPolynomials().TimesVariables();
        return model.Outputs[output].Substitute(variables).Terms.Select(term => new NamedTerm(
            term.Monomial.Format(index => names[index]),
            term.Coefficient,
            data.Samples.Select(sample => term.Coefficient * term.Monomial.Evaluate([.. sample.Window, .. sample.Input]))
                .RootMeanSquare()));
    }

    protected override double[] Predict(double[] window, double[] input) => _evaluator.Predict(window, input);

    private (double Size, double Bound) Residual(Sample sample) => (
        Scale * _evaluator.Residual(
            [.. sample.Output.Zip(Predict(sample.Window, sample.Input), (measured, predicted) => measured - predicted)]),
        Scale * _evaluator.Bound(sample.Window, sample.Input));
}
