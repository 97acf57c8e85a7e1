using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Search;
using static KoopmanDsl.Design.Tests.Identification.Experiment;

namespace KoopmanDsl.Design.Tests.Identification;

/// <summary>Radial bases and Fourier features, as the data place them.</summary>
public class FeatureTests
{
    public static TheoryData<int, int> Kinds => new() { { 40, 0 }, { 0, 40 } };

    private static LiftingSpec Bare => Linear with { Delay = 1, Ridge = 1e-10 };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void They_vanish_at_the_operating_point_and_predict_a_wave_that_a_cubic_cannot(int bases, int waves)
    {
        LiftingSpec lifting = Bare with { RadialBases = bases, FourierFeatures = waves, FeatureWidth = 0.5 };
        DataSet data = Logged(Run(Wavy, Uniform(2000, 1)));
        Surrogate model = Surrogate.Fit(lifting, data), cubic = Surrogate.Fit(Bare with { Degree = 3 }, data);
        double[] atRest = new double[model.Size];

        model.Lift([0, 0], atRest);

        Assert.All(atRest, entry => Assert.Equal(0, entry));
        Assert.InRange(Error(model), 0, 0.1 * Error(cubic));
    }

    [Fact]
    public void Centres_sit_in_the_clusters_of_the_data()
    {
        double[] levels = [-4, 1, 3];
        double[] outputs = [.. Uniform(9000, 1).Select((noise, k) => levels[k / 3000] + (0.1 * noise))];
        LiftingSpec lifting = new([], [new("y", -10, 10)]) { RadialBases = 3 };

        var map = FeaturePlacement.Of(lifting, DataSet.FromEpisodes(0, 1, [new(Array.Empty<double>(), outputs)]), default);

        double[] centres = [.. map.RadialBases.Select(basis => basis.Vector[0] / map.Scales[0]).Order()];
        Assert.All(levels.Zip(centres), pair => Assert.Equal(pair.First, pair.Second, 0.01));
        Assert.Equal(Math.Sqrt(26.0 / 3), 1 / map.Scales[0], 0.01);
    }

    [Fact]
    public void Fourier_features_average_to_the_Gaussian_kernel()
    {
        var map = FeaturePlacement.Of(Bare with { FourierFeatures = 1900 }, Logged(Run(Wavy, Uniform(50, 1))), default);

        Assert.All([0.0, 0.7, 1.5], distance => Assert.Equal(
            Math.Exp(-distance * distance / 2),
            map.Fourier.Average(wave => 2 * Math.Cos(wave.Phase) * Math.Cos((distance * wave.Vector[1]) + wave.Phase)),
            3 / Math.Sqrt(1900)));
    }

    [Fact]
    public void Their_gradient_is_that_of_their_values()
    {
        LiftingSpec lifting = Bare with { Degree = 2, RadialBases = 5, FourierFeatures = 6 };
        Observables psi = Regressors.For(lifting, Logged(Run(Wavy, Uniform(200, 1))), default).Observables;
        double[] weights = Uniform(psi.Size, 2), values = new double[psi.Size], gradient = [.. weights];
        double Sum(double u, double y)
        {
            psi.Lift([u, y], values);
            return values.Zip(weights, (value, weight) => value * weight).Sum();
        }

        _ = Sum(0.3, -0.6);
        psi.Differentiate(values, gradient);

        Assert.Equal((Sum(0.3 + 1e-6, -0.6) - Sum(0.3 - 1e-6, -0.6)) / 2e-6, gradient[0], 1e-7);
        Assert.Equal((Sum(0.3, -0.6 + 1e-6) - Sum(0.3, -0.6 - 1e-6)) / 2e-6, gradient[1], 1e-7);
    }

    [Fact]
    public void A_constant_input_and_more_centres_than_windows_give_a_finite_model_and_a_warning()
    {
        DataSet data = Logged(Run(Wavy, [.. Enumerable.Repeat(0.5, 9)]));

        var model = Surrogate.Fit(Bare with { RadialBases = 20, FourierFeatures = 3 }, data);

        Assert.All(model.A.Enumerate(), entry => Assert.True(double.IsFinite(entry)));
        Assert.Contains(model.Warnings, warning => warning.Kind == WarningKind.RankDeficient);
    }

    [Fact]
    public void Every_design_refuses_them()
    {
        (LiftingSpec lifting, DataSet data) = (Bare with { RadialBases = 5 }, Logged(Run(Wavy, Uniform(200, 1))));
        Action[] designs =
        [
            () => ControllerDesign.Run(new(lifting), data),
            () => ControllerDesign.Run(new(lifting) { Method = DesignMethod.Lifted }, data),
            () => ControllerDesign.Lqr(lifting, data),
            () => ControllerDesign.Tune(new TrackingSpec(lifting), data),
        ];

        Assert.All(designs, design => Assert.Contains("RadialBases only predicts", Assert.Throws<KoopmanException>(design).Message));
    }

    [Fact]
    public void A_search_takes_them_only_where_they_are_clearly_better()
    {
        Candidate Best(Func<double, double, double, double> plant) => new LiftingSearch(
            Linear, new(Logged(Run(plant, Uniform(300, 1), noise: 0.02)), default), new(TimeSpan.FromHours(1)) { TriesFeatures = true })
            .Run(default)[0];

        Assert.True(Best((y, _, u) => (0.15 * Math.Sin(6 * y)) + u).HasFeatures);
        Assert.False(Best((y, _, u) => (0.5 * y) + u).HasFeatures);
    }

    private static double Wavy(double y, double older, double u) => (0.3 * Math.Sin(4 * y)) + u;

    /// <summary>One step ahead, on a grid inside the data.</summary>
    private static double Error(Surrogate model) => (
        from y in Enumerable.Range(-5, 11).Select(i => i / 5.0)
        from u in (double[])[-0.5, 0, 0.5]
        select Math.Abs(Predict(model, y, u) - Wavy(y, 0, u))).Max();

    private static double Predict(Surrogate model, double y, double u)
    {
        double[] next = [0];
        model.Predict([u, y], [0], next);
        return next[0];
    }
}
