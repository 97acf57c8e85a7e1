using KoopmanDsl.Identification;

namespace KoopmanDsl.Design.Tests;

public class SimulationTests
{
    [Fact]
    public void The_draws_are_the_published_ones_of_SplitMix64()
    {
        var random = new SeededRandom(1234567);

        Assert.All(
            new ulong[] { 6457827717110365317, 3203168211198807973, 9817491932198370423 },
            bits => Assert.Equal(bits >> 11, (ulong)random.Uniform(0, 1L << 53)));
    }

    [Fact]
    public void A_long_episode_is_one_unbroken_run()
    {
        PlantEquations plant = TruePlants.FirstOrder((x, u) => (0.9 * x) + (0.5 * u));
        var fit = Surrogate.Fit(plant.Lifting(1, 1, SurrogateModel.Linear), plant.Simulate(2, 10_000, 1));

        Assert.Equal(2 * 9_999, fit.Samples);
        Assert.Equal(0.9, fit.A[1, 1], 1e-12);
    }

    [Fact]
    public void A_plant_that_diverges_is_reported_with_its_step()
    {
        PlantEquations plant = TruePlants.FirstOrder((x, _) => 1e200 * x);
        var failure = Assert.Throws<KoopmanException>(() => plant.Simulate(1, 5, 1).Read().Count());

        Assert.Equal(Fault.SimulationDiverged, failure.Fault);
        Assert.Contains("step 2 of episode 0", failure.Message);
    }
}
