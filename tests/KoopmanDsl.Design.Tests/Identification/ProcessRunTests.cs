using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Search;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design.Tests;

public class ProcessRunTests
{
    private static readonly LiftingSpec Signals = new([new("u", -1, 1) { DeadTime = 2 }], [new("y", -9, 9)]);

    [Fact]
    public void A_search_runs_a_long_dead_time_on_held_out_rows_to_within_the_noise()
    {
        var folds = new Folds(DataSet.FromLog(new(Repository.Reference("logs/dead40.csv"), ["u"], ["y"])), default);
        Candidate found = new ProcessCandidates(new([new("u", -1, 1)], [new("y", -1, 1)]), folds, runLength: null).Automatic(default);

        Assert.Equal(40, found.Lifting.Inputs[0].DeadTime);
        Assert.InRange(found.Error.Rmse[0], 0.001, 0.002);
    }

    [Fact]
    public void A_dead_time_ranks_ahead_of_a_window_that_is_long_enough_to_reach_it()
    {
        var folds = new Folds(DataSet.FromLog(new(Repository.Reference("logs/dead13.csv"), ["u"], ["y"])), default);
        LiftingSpec signals = new([new("u", -1, 1)], [new("y", -1, 1)]) { Model = SurrogateModel.Linear };
        LiftingSpec reaching = signals with { Delay = 16, Terms = 6, Horizon = 64 };
        Candidate plain = new Trial(reaching, folds, runLength: null, default).Judge(reaching);
        var processes = new ProcessCandidates(signals, folds, runLength: null);
        Candidate late = processes.Judge(signals with { Inputs = [new("u", -1, 1) { DeadTime = 13 }] }, default);

        Assert.InRange(plain.Error.Rmse[0], 0.001, 0.0013);
        Assert.Same(late, Candidate.Ranked([plain, late])[0]);
    }

    // The model is exact, and the test is off by 1 throughout. So a run's error at step k is 1 − 0.5ᵏ⁺¹ from its own start.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(null)]
    public void A_run_starts_from_measurements_and_then_feeds_on_its_own_outputs(int? length)
    {
        const int Rows = 103, Warmup = 4;
        var random = new Random(1);
        (double[] u, double[] y) = ([.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble() - 0.5)], new double[Rows]);
        for (int k = 3; k < Rows; k++)
        {
            y[k] = (0.5 * y[k - 1]) + u[k - 3];
        }

        ProcessModel model = ProcessFit.Run(Signals, DataSet.FromEpisodes(1, 1, [new(u, y)]));
        Episode offset = new(u, y.Select(value => value + 1).ToArray());
        FreeRunError error =
            new RunnableModel(model, Signals).Run(DataSet.FromEpisodes(1, 1, [offset, offset]), Warmup, length, trace: null, default);

        double squares = Enumerable.Range(0, Rows - Warmup).Average(k => Math.Pow(1 - Math.Pow(0.5, (k % (length ?? Rows)) + 1), 2));
        Assert.Equal(2 * (Rows - Warmup), error.Steps);
        Assert.Equal(Math.Sqrt(squares), error.Rmse[0], tolerance: 1e-6);
    }
}
