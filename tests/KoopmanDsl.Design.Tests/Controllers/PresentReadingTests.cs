using System.Globalization;

namespace KoopmanDsl.Design.Tests;

/// <summary>Regulators whose window ends with the present reading, on plants where a nonlinear law pays.</summary>
public class PresentReadingTests
{
    [Theory]
    [InlineData("steep", 0.90, 3, 0)]
    [InlineData("steep", 0.90, 3, 1e-3)]
    [InlineData("Hénon", 0.65, 2, 0)]
    [InlineData("Hénon", 0.65, 2, 1e-3)]
    public void A_law_of_the_models_degree_certifies_most_starts_and_keeps_its_promise_from_each(
        string name, double leastShare, int degree, double noise)
    {
        (PlantEquations plant, double[][][] runs) = (TruePlants.Named(name), Runs(name));
        Controller controller = ControllerDesign.Run(Spec(name), Data(runs, noise));

        Assert.Equal(degree, controller.Coefficients.Numerators[0].Degree);
        Assert.Empty(controller.Warnings);
        Assert.InRange(runs.Count(run => KeepsPromiseFrom(run, plant, controller, noise)), leastShare * runs.Length, runs.Length);
    }

    [Theory]
    [InlineData("steep", 0.7)]
    [InlineData("Hénon", 0.4)]
    public void A_law_that_is_kept_linear_certifies_far_less(string name, double mostShare)
    {
        Controller controller = ControllerDesign.Run(Spec(name) with { MaxLawDegree = 1 }, Data(Runs(name), noise: 0));

        Assert.Equal(1, controller.Coefficients.Numerators[0].Degree);
        Assert.InRange(controller.Certificate.Coverage, 0.02, mostShare);
    }

    [Fact]
    public void A_slow_law_that_rings_as_it_was_designed_to_raises_no_alarm_until_the_ringing_lasts()
    {
        PlantEquations plant = TruePlants.Named("steep");
        Controller controller = ControllerDesign.Run(Spec("steep") with { MaxLawDegree = 1 }, Data(Runs("steep"), noise: 0));
        double gain = -controller.Coefficients.Numerators[0].Evaluate([1]);
        bool Alarms(double start, Action<double[], double> step)
        {
            double[] y = [start];
            controller.Reset();
            return Enumerable.Range(0, 60).Any(_ =>
            {
                step(y, controller.Step(y[0]));
                return controller.Status.HasFlag(ControllerStatus.PlantChanged);
            });
        }

        Assert.InRange(1 - gain, -1, -0.96);
        Assert.All(Enumerable.Range(-95, 191), start => Assert.False(Alarms(start / 100.0, (y, u) => plant.Step(y, [u]))));

        // The model misses by less than its tolerance here, so only the swings can tell.
        Assert.True(Alarms(0.1, (y, _) => y[0] = -y[0]));
    }

    [Theory]
    [InlineData("paper", 2, 0.70)]
    [InlineData("pendulum", 2, 0.75)]
    [InlineData("van der Pol", 2, 0.85)]
    [InlineData("Duffing", 2, 0.85)]
    [InlineData("wide pendulum", 3, 0.50)]
    [InlineData("wide pendulum", 5, 0.50)]
    public void Sampled_plants_gain_region_and_keep_the_promise(string name, int degree, double leastShare)
    {
        PlantEquations plant = TruePlants.Named(name);
        Controller controller = Design(plant, 2, degree);

        Assert.InRange(ClosedLoop.ShareOfStartsInside(plant, controller, 2), leastShare, 1);
        ClosedLoop.AssertCertificateHolds(plant, controller, 2);
    }

    [Fact]
    public void A_weak_memory_stays_in_the_model_of_a_map()
    {
        // A model without y₋₁ certifies as much under a linear law, but its bound breaks in the closed loop.
        PlantEquations plant = TruePlants.Map([1.3, 1.3], 10, 2, (x, u) => [(2.75 * x[0]) - Math.Pow(x[0], 3) - (0.2 * x[1]) + u, x[0]]);

        ClosedLoop.AssertCertificateHolds(plant, Design(plant, 2, 3), 2);
    }

    [Fact]
    public void Two_inputs_and_two_outputs_are_certified()
    {
        PlantEquations plant = TruePlants.Named("pendulum and lag");

        ClosedLoop.AssertCertificateHolds(plant, Design(plant, 2, 1), 2);
    }

    [Theory]
    [InlineData("linear", 0)]
    [InlineData("linear", 1e-2)]
    [InlineData("square", 0)]
    [InlineData("product", 0)]
    public void An_output_that_answers_its_input_within_the_sample_is_refused(string path, double noise)
    {
        PlantEquations plant = TruePlants.FirstOrder((x, u) => (0.9 * x) + (0.5 * u), outputBound: 6) with
        {
            Measure = (x, u, y) => y[0] = x[0] + (0.2 * u[0] * path switch { "square" => u[0], "product" => x[0], _ => 1 }),
        };
        DataSet log = new(1, 1, noise, plant.Simulate(1, 1000, 1, noise).Read);

        KoopmanException refusal =
            Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(plant.Lifting(1, 2)) { UsesPresentReading = true }, log));

        Assert.Contains("'y' answers 'u' within the same sample", refusal.Message);
    }

    [Fact]
    public void A_design_that_would_gain_says_so_and_one_that_holds_most_of_its_data_does_not()
    {
        Controller late = ControllerDesign.Run(Spec("steep") with { UsesPresentReading = false }, Data(Runs("steep"), noise: 0));
        PlantEquations plant = TruePlants.Named("Duffing");

        Assert.Matches(@"Next +With UsesPresentReading = true,[^%]* holds\s+100%", late.Certificate.ToString());
        Assert.Empty(late.Warnings);
        Assert.DoesNotContain("Present", ControllerDesign.Run(new(plant.Lifting(2, 1)), plant.Simulate(500, 3, 1)).Certificate.ToString());
    }

    [Fact]
    public void A_design_that_fails_without_it_says_so()
    {
        DesignSpec spec = Spec("Hénon") with { UsesPresentReading = false };

        KoopmanException refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec, Data(Runs("Hénon"), noise: 0.02)));

        Assert.Contains("With UsesPresentReading = true", refusal.Message);
    }

    [Fact]
    public void Arguments_that_cannot_be_honoured_are_refused()
    {
        DataSet data = Data(Runs("steep"), noise: 0);
        string Refusal(DesignSpec spec) => Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec, data)).Message;
        DesignSpec paper = Spec("steep") with { Method = DesignMethod.Lifted };

        Assert.Contains("cannot use the present reading", Refusal(paper));
        Assert.Contains("from Alpha", Refusal(paper with { UsesPresentReading = false, MaxLawDegree = 2 }));
        Assert.Contains("1 or more", Refusal(Spec("steep") with { MaxLawDegree = 0 }));
    }

    private static Controller Design(PlantEquations plant, int delay, int degree) =>
        ControllerDesign.Run(new(plant.Lifting(delay, degree)) { UsesPresentReading = true }, plant.Simulate(2000, delay + 1, 1));

    private static DesignSpec Spec(string name) =>
        new(name == "steep" ? TruePlants.Named(name).Lifting(1, 3) : TruePlants.Named(name).Lifting(2, 2)) { UsesPresentReading = true };

    /// <summary>The rows of each run of a simulated log: its number, the input and the output.</summary>
    private static double[][][] Runs(string name)
    {
        string path = name == "steep"
            ? Repository.Reference("cases/steep.csv")
            : Path.Combine(Repository.Root, "samples", "Chaos", "simulated-log.csv");
        IEnumerable<double[]> rows = File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)));
        return [.. rows.GroupBy(row => row[0]).Select(run => run.ToArray())];
    }

    private static DataSet Data(double[][][] runs, double noise)
    {
        var random = new Random(1);
        Episode Logged(double[][] run) =>
            new(run.Select(row => row[1]).ToArray(), run.Select(row => row[2] + (noise * ((2 * random.NextDouble()) - 1))).ToArray());
        return DataSet.FromEpisodes(1, 1, [.. runs.Select(Logged)], noise);
    }

    /// <summary>False where the run's first window is not certified. From any other, V must fall as promised on the true plant.</summary>
    private static bool KeepsPromiseFrom(double[][] run, PlantEquations plant, Controller controller, double noise)
    {
        var random = new Random((int)run[0][0]);
        controller.Reset();
        foreach (double[] row in run[..^2])
        {
            controller.Record([row[1]], [row[2]]);
        }

        double[] state = [.. run[..^1].Select(row => row[2]).Reverse()];
        plant.Close(controller, state, random, noise);
        bool isCertified = controller.IsCertified;
        double factor = Math.Pow(controller.Certificate.DecayRate, 2), offset = (1 - factor) * controller.Certificate.UltimateLevel.Value;
        for (int step = 0; isCertified && step < 12 && controller.Level > 1e-18; step++)
        {
            double before = controller.Level;
            plant.Close(controller, state, random, noise);
            Assert.InRange(controller.Level, 0, (factor * before) + offset);
        }

        return isCertified;
    }
}
