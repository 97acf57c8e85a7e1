using KoopmanDsl.Identification.Search;
using static KoopmanDsl.Design.Tests.Identification.Experiment;

namespace KoopmanDsl.Design.Tests.Identification;

public class LiftingSearchTests
{
    private static readonly SearchOptions Unhurried = new(TimeSpan.FromHours(1)) { MovesInputs = true };

    [Fact]
    public void Exact_data_give_the_simplest_exact_model()
    {
        Candidate best = Search(Linear, Logged(Run(Duffing, Uniform(600, 1))))[0];

        Assert.Equal((2, 3, SurrogateModel.Linear), SearchPlan.Structure(best.Lifting));
        Assert.InRange(best.Error.Rmse[0], 0, 1e-10);
    }

    [Fact]
    public void Episodes_of_three_rows_are_held_out_whole()
    {
        IEnumerable<Episode> episodes = Enumerable.Range(0, 200).Select(seed => Uniform(5, seed * 7919))
            .Select(draw => new Episode(draw.AsMemory(0, 3), new[] { draw[3], draw[4], (0.5 * draw[4] * draw[3]) + draw[1] }));

        Candidate best = Search(Linear, Logged([.. episodes]))[0];

        Assert.Equal((2, 2, 200), (best.Lifting.Delay, best.Lifting.Degree, best.Error.Steps));
        Assert.True(best.IsExact);
    }

    [Fact]
    public void The_nominal_input_moves_to_the_equilibrium_only_if_it_may()
    {
        LiftingSpec offset = Linear with { Outputs = [new("y", -10, 10, Nominal: 1)] };
        DataSet data = Logged(Run(FirstOrder, Uniform(40, 1)));

        Assert.Equal(0.2, Search(offset, data)[0].Lifting.Inputs[0].Nominal, 1e-9);
        Assert.All(Search(offset, data, Unhurried with { MovesInputs = false }), c => Assert.Equal(0, c.Lifting.Inputs[0].Nominal));
    }

    [Fact]
    public void Candidates_that_diverge_rank_last_with_their_step()
    {
        IReadOnlyList<Candidate> ranked = Search(Linear, Logged(Run((y, _, u) => Math.Tanh(2 * y) + u, Uniform(120, 1), noise: 0.2)));

        Candidate[] bounded = [.. ranked.TakeWhile(candidate => candidate.Error.Divergence is null)];
        int[] steps = [.. ranked.Skip(bounded.Length).Select(candidate => candidate.Error.Divergence.Step)];
        Assert.NotEmpty(bounded);
        Assert.NotEmpty(steps);
        Assert.Equal(bounded.OrderBy(candidate => candidate.RelativeError), bounded);
        Assert.Equal(steps.OrderDescending(), steps);
    }

    [Fact]
    public void No_time_still_gives_the_smallest_model()
    {
        var search = new LiftingSearch(Linear, new(Logged(Run(Duffing, Uniform(600, 1))), default), new(TimeSpan.Zero));

        Assert.All(search.Run(default), candidate => Assert.Equal((1, 1, SurrogateModel.Linear), SearchPlan.Structure(candidate.Lifting)));
        Assert.False(search.IsComplete);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(30_000)]
    public void No_split_fits_a_row_that_it_is_judged_on(int rows)
    {
        // The input numbers the rows.
        double[] numbers = [.. Enumerable.Range(0, rows).Select(k => (double)k)];
        double[] outputs = [.. Uniform(rows, 1).Select((y, k) => k % 3000 < 300 ? 2 * y : y)];
        var folds = new Folds(Logged(new Episode(numbers, outputs)), default);

        Assert.Equal(rows == 1000 ? 4 : 2, folds.Splits.Count);
        Assert.All(folds.Splits, split =>
        {
            double[] judged = [.. split.HeldOut.Read().SelectMany(chunk => chunk.Inputs.ToArray().Skip(folds.LongestDelay))];
            Assert.InRange(judged.Length, rows / 10, rows / 2);
            Assert.Empty(split.Fitted.Read().SelectMany(chunk => chunk.Inputs.ToArray()).Intersect(judged));
        });
    }

    private static IReadOnlyList<Candidate> Search(LiftingSpec signals, DataSet data, SearchOptions options = null) =>
        new LiftingSearch(signals, new(data, default), options ?? Unhurried).Run(default);
}
