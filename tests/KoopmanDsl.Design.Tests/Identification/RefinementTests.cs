using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Optimization.Fitting;
using static KoopmanDsl.Design.Tests.Identification.Experiment;

namespace KoopmanDsl.Design.Tests.Identification;

public class RefinementTests
{
    private static readonly LiftingSpec Cubic = Linear with { Delay = 2, Degree = 3, Model = SurrogateModel.Bilinear };

    [Fact]
    public void Term_selection_finds_the_terms_of_the_plant()
    {
        Surrogate model = Surrogate.Fit(Cubic with { Terms = 4 }, Logged(Run(Duffing, Uniform(2000, 1), noise: 1e-4)));

        Assert.Equal(["u_1", "y_2", "y_1", "y_1^3"], model.Names.Where(name => model.Coefficient(name) != 0));
        Assert.Equal(-0.1, model.Coefficient("y_1^3"), 1e-3);
        Assert.Equal(0, model.BTilde.Row(3).L1Norm());
    }

    [Fact]
    public void A_horizon_removes_the_bias_that_output_noise_gives_a_one_step_fit()
    {
        DataSet noisy = Logged(Run(FirstOrder, Uniform(5000, 1), noise: 0.5));

        Assert.InRange(Surrogate.Fit(Linear, noisy).Coefficient("y_1"), 0, 0.8);
        Assert.Equal(0.9, Surrogate.Fit(Linear with { Horizon = 500 }, noisy).Coefficient("y_1"), 0.005);
    }

    [Fact]
    public void A_horizon_lowers_the_free_run_error_of_a_nonlinear_model_on_fresh_data()
    {
        DataSet noisy = Logged(Run(Duffing, Uniform(3000, 1), noise: 0.2));
        Episode fresh = Run(Duffing, Uniform(1000, 2));

        double oneStep = Surrogate.Fit(Cubic, noisy).FreeRunRmse(fresh);
        double refined = Surrogate.Fit(Cubic with { Horizon = 100 }, noisy).FreeRunRmse(fresh);

        Assert.InRange(refined, 0, oneStep / 3);
    }

    [Theory]
    [InlineData(Coordinates.InputOutput)]
    [InlineData(Coordinates.State)]
    public void The_linearised_cost_has_the_gradient_that_differences_give(Coordinates coordinates)
    {
        var regressors = new Regressors(new([new("u", -1, 1), new("v", -1, 1)], [new("a", -1, 1), new("b", -1, 1)])
        {
            Delay = 2,
            Degree = 2,
            Coordinates = coordinates,
            Observables = [new("sin", xi => Math.Sin(xi[^1]))],
        });
        DataSet data = DataSet.FromEpisodes(2, 2, [new(Uniform(60, 1), Uniform(60, 2)), new(Uniform(30, 3), Uniform(30, 4))]);
        double[][] rows = [.. Enumerable.Range(5, 2).Select(seed => Uniform(regressors.Count, seed).Select(c => c / 10).ToArray())];
        int[][] terms = [[0, 1, regressors.Count - 1], [1, 4]];
        double Cost(LeastSquares problem = null) =>
            new FreeRunCost(new(regressors, rows), 7, [1, 2], terms, problem).Measure(data, default);

        var linearised = new LeastSquares(5, 1);
        Cost(linearised);
        TriangularFactor factor = linearised.Factor();

        Assert.All(terms.SelectMany((kept, output) => kept.Select(term => (output, term))).Index(), unknown =>
        {
            (int output, int term) = unknown.Item;
            rows[output][term] += 1e-6;
            double above = Cost();
            rows[output][term] -= 2e-6;
            double slope = (above - Cost()) / 2e-6;
            rows[output][term] += 1e-6;
            Assert.Equal(slope, -2 * Optimization.Matrices.VectorOps.Dot(factor.Column(unknown.Index, 6), factor.Column(5, 6)), 1e-5);
        });
    }
}
