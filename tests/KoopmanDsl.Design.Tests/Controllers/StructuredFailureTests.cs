namespace KoopmanDsl.Design.Tests;

public class StructuredFailureTests
{
    private static readonly PlantEquations Unstable = TruePlants.FirstOrder((x, u) => (1.2 * x) + (0.5 * u));

    [Fact]
    public void One_sample_does_not_determine_the_papers_plant()
    {
        KoopmanException failure = Fails(TruePlants.Paper.Lifting(1, 2), TruePlants.Paper.Simulate(1000, 3, 1));

        Assert.Equal(Fault.Infeasible, failure.Fault);
        Assert.Contains("Try Delay = 2", failure.Message);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    public void A_barely_unstable_mode_that_the_input_cannot_move_is_named(int delay, int degree)
    {
        PlantEquations plant = TruePlants.FirstOrder((x, _) => 1.000001 * x);
        KoopmanException failure = Fails(plant.Lifting(delay, degree), plant.Simulate(2000, delay + 1, 1));

        Assert.Equal(Fault.Infeasible, failure.Fault);
        Assert.Contains("magnitude 1.000001 that the input cannot move", failure.Message);
    }

    [SkippableFact]
    public void The_measured_dryer_is_too_noisy()
    {
        var data = DataSet.FromLog(new(Repository.Shared("data/dryer.dat"), ["1"], ["2"]));
        KoopmanException failure = Fails(
            new([new("u", 3.41, 6.41, 5)], [new("y", 3.2, 6.3, 4.89)]) { Delay = 3, Model = SurrogateModel.Linear }, data);

        Assert.Equal(Fault.NoiseTooLarge, failure.Fault);
    }

    [Fact]
    public void The_stated_least_number_of_windows_is_the_true_one()
    {
        LiftingSpec lifting = Unstable.Lifting(1, 1, SurrogateModel.Linear);

        Assert.Contains("at least 6 windows", Fails(lifting, Unstable.Simulate(5, 2, 1)).Message);
        Assert.True(ControllerDesign.Run(new(lifting), Unstable.Simulate(6, 2, 1)).Certificate.IsVerified);
    }

    [Theory]
    [InlineData(0, "never leaves its operating point")]
    [InlineData(0.5, "is constant")]
    public void An_input_that_never_varies_is_named(double input, string cause)
    {
        IEnumerable<Episode> episodes =
            Enumerable.Range(0, 100).Select(k => new Episode(new[] { input, input }, new[] { k / 100.0, (k / 200.0) + input }));
        KoopmanException failure = Fails(Unstable.Lifting(1, 1), DataSet.FromEpisodes(1, 1, episodes));

        Assert.Equal(Fault.RankDeficient, failure.Fault);
        Assert.Contains($"'u' {cause}", failure.Message);
    }

    [Fact]
    public void Exact_data_that_move_from_rest_are_refused()
    {
        var kick = DataSet.FromEpisodes(1, 1, [new(new[] { 0.0, 0.0 }, new[] { 0.0, 0.1 })], noise: 0);

        Assert.Equal(Fault.BoundRefuted, Fails(Unstable.Lifting(1, 1), DataSet.Concat(Unstable.Simulate(100, 2, 1), kick)).Fault);
    }

    [Theory]
    [InlineData(8, 3)]
    [InlineData(13, 1)]
    public void A_program_past_the_limit_is_refused_before_the_data_are_read(int delay, int degree)
    {
        var unreadable = new DataSet(1, 1, 0, () => throw new InvalidOperationException());

        Assert.Equal(Fault.TooLarge, Fails(Unstable.Lifting(delay, degree), unreadable).Fault);
    }

    private static KoopmanException Fails(LiftingSpec lifting, DataSet data) =>
        Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(lifting), data));
}
