using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>The model of a <c>Structured</c> design, with its terms turned back from whitened coordinates into signals.</summary>
internal sealed class StructuredModelView(LiftingSpec lifting, UncertainModel model) : IFittedModel
{
    private readonly ModelEvaluator _evaluator = new(model);

    public string ResidualUnit => lifting.Outputs.Count == 1 ? $"units of {lifting.Outputs[0].Name}" : "whitened";

    private double Scale => lifting.Outputs.Count == 1 ? _evaluator.Unit(0) : 1;

    public double[] Predict(double[] window, double[] input) => _evaluator.Predict(window, input);

    public (double Size, double Bound) Residual(Sample sample) => (
        Scale * _evaluator.Residual(
            [.. sample.Output.Zip(Predict(sample.Window, sample.Input), (measured, predicted) => measured - predicted)]),
        Scale * _evaluator.Bound(sample.Window, sample.Input));

    public IEnumerable<NamedTerm> Terms(int output, IReadOnlyList<Sample> samples)
    {
        string[] names = [.. lifting.WindowNames(), .. lifting.Inputs.Select(input => input.Name)];
        Polynomial[] variables =
            _evaluator.ToWhite.ToMatrix().DiagonalStack(Linear.Identity(lifting.Inputs.Count)).ToPolynomials().TimesVariables();
        return model.Outputs[output].Substitute(variables).Terms.Select(term => new NamedTerm(
            term.Monomial.Format(index => names[index]),
            term.Coefficient,
            samples.Select(sample => term.Coefficient * term.Monomial.Evaluate([.. sample.Window, .. sample.Input])).RootMeanSquare()));
    }
}
