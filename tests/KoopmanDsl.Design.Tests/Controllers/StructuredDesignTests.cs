using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Verification;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Tests;

public class StructuredDesignTests
{
    [Theory]
    [InlineData("paper", 1, 0.65)]
    [InlineData("paper", 2, 0.65)]
    [InlineData("pendulum", 2, 0.60)]
    [InlineData("van der Pol", 2, 0.75)]
    [InlineData("Duffing", 2, 0.80)]
    public void The_region_holds_most_starts_and_its_promise_holds_on_the_true_plant(string name, int degree, double leastShare)
    {
        PlantEquations plant = TruePlants.Named(name);
        Controller controller = Design(plant, 2, degree);

        Assert.InRange(ClosedLoop.ShareOfStartsInside(plant, controller, 2), leastShare, 1);
        Assert.Equal(100, ClosedLoop.ConvergedOfHundred(plant, controller, 2));
        ClosedLoop.AssertCertificateHolds(plant, controller, 2);
    }

    [Fact]
    public void The_papers_plant_succeeds_on_ten_consecutive_seeds() => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        Controller controller = Design(TruePlants.Paper, 2, 2, seed);
        Assert.Equal(100, ClosedLoop.ConvergedOfHundred(TruePlants.Paper, controller, 2));
        ClosedLoop.AssertCertificateHolds(TruePlants.Paper, controller, 2);
    });

    [Theory]
    [InlineData("two pendulums")]
    [InlineData("pendulum and lag")]
    public void Two_inputs_and_two_outputs_are_certified(string name)
    {
        PlantEquations plant = TruePlants.Named(name);
        Controller controller = Design(plant, 2, 2);

        Assert.Equal(100, ClosedLoop.ConvergedOfHundred(plant, controller, 2));
        ClosedLoop.AssertCertificateHolds(plant, controller, 2);
    }

    [Theory]
    [InlineData("paper", 4)]
    [InlineData("pendulum", 3)]
    [InlineData("pendulum", 4)]
    public void A_window_longer_than_the_lag_is_still_certified(string name, int delay)
    {
        PlantEquations plant = TruePlants.Named(name);
        ClosedLoop.AssertCertificateHolds(plant, Design(plant, delay, 2), delay);
    }

    [Theory]
    [InlineData("pendulum")]
    [InlineData("van der Pol")]
    [InlineData("Duffing")]
    public void Noisy_data_give_an_ultimate_level_that_the_noisy_plant_keeps(string name)
    {
        PlantEquations plant = TruePlants.Named(name);
        Controller controller =
            ControllerDesign.Run(new(plant.Lifting(2, 1, SurrogateModel.Linear)), plant.Simulate(2000, 3, 1, noise: 1e-3));

        Assert.InRange(controller.Certificate.UltimateLevel.Value, 1e-3, 0.43);
        ClosedLoop.AssertCertificateHolds(plant, controller, 2, noise: 1e-3);
    }

    [Fact]
    public void A_measured_state_gets_a_quadratic_law_that_cancels_its_square()
    {
        PlantEquations plant = TruePlants.FirstOrder((x, u) => (1.1 * x) + (2 * x * x) + u, inputBound: 5);
        LiftingSpec lifting = plant.Lifting(1, 2) with { Coordinates = Coordinates.State };
        Controller controller = ControllerDesign.Run(new(lifting), plant.Simulate(500, 2, 1));

        Assert.Equal(2, controller.Coefficients.Numerators[0].Degree);
        Assert.All(new[] { -0.9, -0.3, 0.4, 0.9 }, x =>
        {
            controller.Reset();
            double next = (1.1 * x) + (2 * x * x) + controller.Step(x);
            Assert.True(controller.IsCertified);
            Assert.InRange(controller.LevelAt([next]), 0, Math.Pow(controller.Certificate.DecayRate, 2) * controller.Level);
        });
    }

    [Fact]
    public void Units_and_the_operating_point_do_not_change_the_design()
    {
        PlantEquations plain = TruePlants.Named("Duffing");
        static double Output(double y) => 2e6 + (1e6 * y);
        PlantEquations moved = plain with
        {
            Inputs = [new("u", 1e-3 * (7 - 4), 1e-3 * (7 + 4))],
            Outputs = [new("y", Output(-1.5), Output(1.5))],
            Step = (x, u) => plain.Step(x, [(1e3 * u[0]) - 7]),
            Measure = (x, _, y) => y[0] = Output(x[0]),
        };

        (Controller expected, Controller actual) = (Design(plain, 2, 2), Design(moved, 2, 2));

        Assert.Equal(expected.Certificate.DecayRate, actual.Certificate.DecayRate);
        Assert.Equal(expected.LevelAt([1, -1, 0.2, 0.25]), actual.LevelAt([8e-3, 6e-3, Output(0.2), Output(0.25)]), 1e-3);
    }

    [Fact]
    public void A_stable_plant_settles_in_half_the_time_that_it_takes_alone()
    {
        var random = new Random(3);
        double[] ratios = [.. Enumerable.Range(0, 12).Select(index =>
        {
            (int order, double slow, double fast) = (1 + (index % 2), 0.7 + (0.29 * random.NextDouble()), 0.8 * random.NextDouble());
            double gain = 0.5 + (2 * random.NextDouble()), bend = 0.1 * random.NextDouble();
            PlantEquations plant =
                new([new("a", -1, 1), new("b", -1, 1)], [new("u", -1, 1)], [new("y", -2, 2)], Step, (x, _, y) => y[0] = x[0]);
            void Step(Span<double> x, ReadOnlySpan<double> u) => (x[0], x[1]) = (
                (slow * x[0]) + ((1 - slow) * ((order == 1 ? gain * u[0] : x[1]) - (bend * x[0] * x[0]))),
                (fast * x[1]) + ((1 - fast) * gain * u[0]));
            Controller controller =
                ControllerDesign.Run(
                    new(plant.Lifting(order, 1)), index % 4 < 2 ? plant.Simulate(500, order + 1, 1) : plant.Simulate(1, 500, 1));
            return ClosedLoop.MedianSettlingTime(plant, controller, order, isClosed: true)
                / ClosedLoop.MedianSettlingTime(plant, controller, order, isClosed: false);
        })];

        Assert.InRange(ratios.Median(), 0, 0.5);
    }

    [Theory]
    [InlineData("paper", 0)]
    [InlineData("Duffing", 1e-3)]
    public void The_proof_survives_rounding_the_law_to_single_precision(string name, double noise)
    {
        PlantEquations plant = TruePlants.Named(name);
        Controller controller = ControllerDesign.Run(new(plant.Lifting(2, 2)), plant.Simulate(2000, 3, 1, noise));

        Assert.Null(ProofCheck.Failure(controller.Lifting.ToDeclaration(), controller.Coefficients.ToSingle(), controller.Proof));
    }

    [Fact]
    public void A_declared_decay_rate_is_the_certified_one()
    {
        PlantEquations plant = TruePlants.Named("pendulum");
        Controller controller = ControllerDesign.Run(new(plant.Lifting(2, 1)) { DecayRate = 0.9 }, plant.Simulate(2000, 3, 1));

        Assert.Equal(0.9, controller.Certificate.DecayRate);
        ClosedLoop.AssertCertificateHolds(plant, controller, 2);
    }

    [Fact]
    public void Exact_data_keep_their_region_when_the_noise_is_left_to_be_estimated()
    {
        // A linear lifting has one model to choose from, so both designs are of the same.
        PlantEquations plant = TruePlants.FirstOrder((x, u) => (1.2 * x) + (0.5 * u));
        (DesignSpec spec, DataSet exact) = (new(plant.Lifting(1, 1, SurrogateModel.Linear)), plant.Simulate(500, 2, 1));
        Certificate estimated = ControllerDesign.Run(spec, new(1, 1, null, exact.Read)).Certificate;

        Assert.Equal(ControllerDesign.Run(spec, exact).Certificate.Coverage, estimated.Coverage, 0.02);
        Assert.InRange(estimated.UltimateLevel.Value, double.Epsilon, 1e-6);
    }

    [SkippableFact]
    public void The_measured_Silverbox_has_an_ultimate_level_near_the_reference()
    {
        var data = DataSet.FromLog(new(Repository.Shared("data/silverbox.csv"), ["V1"], ["V2"]) { Rows = "40650:105712" });
        var lifting =
            new LiftingSpec([new("u", -0.0938, 0.1062)], [new("y", -0.2192, 0.2208)]) { Delay = 2, Model = SurrogateModel.Linear };

        Assert.InRange(ControllerDesign.Run(new(lifting), data).Certificate.UltimateLevel.Value, 0.005, 0.015);
    }

    private static Controller Design(PlantEquations plant, int delay, int degree, int seed = 1) =>
        ControllerDesign.Run(new(plant.Lifting(delay, degree)), plant.Simulate(2000, delay + 1, seed));
}
