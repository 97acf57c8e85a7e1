using System.Globalization;
using KoopmanDsl.Identification.Prediction;
using static KoopmanDsl.Design.Tests.Identification.Experiment;

namespace KoopmanDsl.Design.Tests.Identification;

public class AwkwardDataTests
{
    [Theory]
    [InlineData(101, 100, 37, 1)]
    [InlineData(37, 1, 101, 100)]
    [InlineData(1, 100, 37, 101)]
    public void Episodes_of_any_length_in_any_order_give_the_true_coefficients(params int[] lengths)
    {
        Surrogate model =
            Surrogate.Fit(Linear, Logged([.. lengths.Select(rows => Run(FirstOrder, Uniform(rows, rows), start: rows / 50.0))]));

        Assert.Equal(0.9, model.Coefficient("y_1"), 1e-12);
        Assert.Equal(0.5, model.Coefficient("u_1"), 1e-12);
        Assert.Equal(100 + 99 + 36, model.Samples);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void The_minimum_of_rows_that_is_stated_is_the_true_one()
    {
        LiftingSpec lifting = Linear with { Delay = 2, Model = SurrogateModel.Bilinear };
        Surrogate Fit(int rows) => Surrogate.Fit(lifting, Logged(new Episode(Uniform(rows, 1), Uniform(rows, 2))));

        KoopmanException refusal = Assert.Throws<KoopmanException>(() => Fit(2));

        Assert.Equal(Fault.TooFewRows, refusal.Fault);
        Assert.Contains("at least 11 rows", refusal.Message);
        Assert.Contains("at least 11 rows", Assert.Single(Fit(10).Warnings).Message);
        Assert.Empty(Fit(11).Warnings);
    }

    [Theory]
    [InlineData("constant", "'v' is constant", "v_1")]
    [InlineData("duplicate", "'v' repeats 'u'", "u_1, v_1")]
    [InlineData("two-level", "'v' has only two levels", "v_1^2")]
    public void A_signal_that_adds_nothing_is_named_and_the_fit_still_predicts(string kind, string cause, string term)
    {
        double[] u = Uniform(300, 1), draws = Uniform(300, 2);
        double[] v = [.. u.Select((value, k) => kind switch { "constant" => 0, "duplicate" => value, _ => Math.Sign(draws[k]) })];
        Episode episode = Run(FirstOrder, u) with { Inputs = u.Zip(v, (a, b) => new[] { a, b }).SelectMany(pair => pair).ToArray() };
        LiftingSpec lifting = Linear with { Inputs = [new("u", -1, 1), new("v", -1, 1)], Degree = 2, Model = SurrogateModel.Bilinear };
        DataSet data = DataSet.FromEpisodes(2, 1, [episode]);

        Surrogate model = Surrogate.Fit(lifting, data);

        Warning warning = Assert.Single(model.Warnings);
        Assert.Equal(WarningKind.RankDeficient, warning.Kind);
        Assert.Contains(cause, warning.Message);
        Assert.Contains(term, warning.Message);
        Assert.DoesNotContain(" y_1,", warning.Message);
        Assert.InRange(FreeRunError.Of(model.NewPredictor(), data, 0, null, default).Rmse[0], 0, 1e-12);
    }

    [Theory]
    [InlineData(400, 0, 0, 1)]
    [InlineData(400, 1e-4, 0, 1)]
    [InlineData(400, 0, 8, 20)]
    [InlineData(30, 0, 0, 1)]
    public void A_column_in_units_a_million_times_larger_gives_the_same_predictions(int rows, double ridge, int terms, int horizon)
    {
        Episode log = Run(Duffing, Uniform(rows, 1), noise: 0.01);
        double[] Predictions(double unit)
        {
            LiftingSpec lifting = new([new("u", -1, 1)], [new("y", -2 * unit, 2 * unit)]) { Delay = 2, Degree = 3 };
            DataSet data = Logged(log with { Outputs = log.Outputs.ToArray().Select(y => y * unit).ToArray() });
            double[] outputs = new double[3];
            Surrogate.Fit(lifting with { Ridge = ridge, Terms = terms, Horizon = horizon }, data)
                .Simulate([0.1, -0.2, 0.3 * unit, 0.1 * unit], [0.5, -0.5, 0.2], outputs);
            return [.. outputs.Select(y => y / unit)];
        }

        Assert.All(Predictions(1).Zip(Predictions(1e6), Predictions(1e-6)), y =>
        {
            Assert.InRange(y.Second - y.First, -1e-8, 1e-8);
            Assert.InRange(y.Third - y.First, -1e-8, 1e-8);
        });
    }

    [Fact]
    public void A_slow_plant_under_a_square_wave_gives_both_coefficients()
    {
        double[] wave = [.. Enumerable.Range(0, 2000).Select(k => k / 200 % 2 == 0 ? 1.0 : -1.0)];

        Surrogate model = Surrogate.Fit(Linear, Logged(Run((y, _, u) => (0.99 * y) + (0.01 * u), wave)));

        Assert.Equal(0.99, model.Coefficient("y_1"), 1e-12);
        Assert.Equal(0.01, model.Coefficient("u_1"), 1e-12);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Data_far_from_the_operating_point_are_reported()
    {
        Episode log = Run(FirstOrder, [.. Uniform(300, 1).Select(u => 0.8 + (0.1 * u))], start: 4);

        Warning warning = Assert.Single(Surrogate.Fit(Linear, Logged(log)).Warnings);

        Assert.Equal(WarningKind.FarFromNominal, warning.Kind);
        Assert.Contains("'y' stays at least 3.", warning.Message);
    }

    [Theory]
    [InlineData(0, "u = 0.2 would")]
    [InlineData(0.05, "u = 0.")]
    public void A_nominal_that_is_no_equilibrium_is_reported_with_the_input_that_makes_it_one(double noise, string cure)
    {
        // At y = 1 the plant rests under u = 0.1 / 0.5.
        LiftingSpec lifting = Linear with { Outputs = [new("y", -10, 10, Nominal: 1)] };

        Warning warning = Assert.Single(Surrogate.Fit(lifting, Logged(Run(FirstOrder, Uniform(500, 1), noise: noise))).Warnings);

        Assert.Equal(WarningKind.NotAnEquilibrium, warning.Kind);
        Assert.Contains(cure, warning.Message);
        Assert.Equal(0.2, double.Parse(warning.Message.Split("u = ")[1].Split(' ')[0], CultureInfo.InvariantCulture), 0.01);
    }

    [Fact]
    public void Clean_noisy_data_raise_no_alarm() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        DataSet data = Logged(Run(Duffing, Uniform(100 + (20 * seed), seed), noise: 0.05));
        Assert.Empty(Surrogate.Fit(Linear with { Delay = 2, Degree = 1 + (seed % 3) }, data).Warnings);
    });
}
