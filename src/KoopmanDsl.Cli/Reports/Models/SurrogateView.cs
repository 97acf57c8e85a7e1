using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Model.Declarations;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Cli.Reports;

/// <summary>
/// A surrogate in the lifted space: a lifting's predictor, the model of an LQR, or that of a <c>Lifted</c> design with its bounds.
/// </summary>
/// <param name="lifting">The lifting.</param>
/// <param name="rows">The rows of [A B₀ B̃]. A linear model's may stop after B₀.</param>
/// <param name="bounds">The assumed bounds, where there are any.</param>
internal sealed class SurrogateView(LiftingSpec lifting, double[][] rows, LiftedModel? bounds = null) : IFittedModel
{
    private readonly Observables _observables = new(lifting);
    private readonly WindowLayout _layout = lifting.Layout();

    public SurrogateView(LiftingSpec lifting, LiftedModel model)
        : this(lifting, [.. model.A.Select((row, index) => (double[])[.. row, .. model.B0[index], .. model.BTilde[index]])], model)
    {
    }

    public string? ResidualUnit => bounds is null ? null : "units of Ψ";

    public double[] Predict(double[] window, double[] input) => rows[_layout.NewestOutput.._layout.Size].Times(Regressors(window, input));

    public (double Size, double Bound) Residual(Sample sample)
    {
        double[] next = Lift(_layout.Successor(sample.Window, sample.Input, sample.Output));
        (double state, double input) = (Math.Sqrt(Linear.SquaredNorm(Lift(sample.Window))), Math.Sqrt(Linear.SquaredNorm(sample.Input)));
        return (
            Distance.Euclidean(next, rows.Times(Regressors(sample.Window, sample.Input))),
            bounds is null
                ? double.PositiveInfinity
                : (bounds.StateBound * state) + (bounds.InputBound * input)
                  + double.Hypot(bounds.DeltaStateBound * state, bounds.DeltaInputBound * input));
    }

    public IEnumerable<NamedTerm> Terms(int output, IReadOnlyList<Sample> samples)
    {
        IReadOnlyList<string> lifted = _observables.Names;
        string[] names =
        [
            .. lifted,
            .. lifting.Inputs.Select(u => u.Name),
            .. lifting.Inputs.SelectMany(u => lifted.Select(name => $"{name}*{u.Name}")),
        ];
        double[][] values = [.. samples.Select(sample => Regressors(sample.Window, sample.Input))];
        return rows[_layout.NewestOutput + output]
            .Select((coefficient, term) =>
                new NamedTerm(names[term], coefficient, values.Select(row => coefficient * row[term]).RootMeanSquare()))
            .Where(term => term.Coefficient != 0);
    }

    private double[] Lift(double[] window)
    {
        double[] psi = new double[_observables.Size];
        _observables.Lift(window, psi);
        return psi;
    }

    private double[] Regressors(double[] window, double[] input)
    {
        double[] psi = Lift(window);
        return [.. psi, .. input, .. input.SelectMany(u => psi.Select(entry => u * entry))];
    }
}
