namespace KoopmanDsl.Design.Tests;

/// <summary>Some of the field benchmark's cases. The first seven are one of each kind of experiment.</summary>
public class FieldTests
{
    [Fact]
    public void Logs_as_people_make_them_give_controllers_as_good_as_the_best_PID()
    {
        FieldScore[] scores = [.. FieldCase.All.Take(7).Select(field => field.Score(field.Tune()))];

        Assert.All(scores, score => Assert.InRange(score.OverBestPid, 0, 1.5));
        Assert.InRange(Math.Exp(scores.Average(score => Math.Log(score.OverBestPid))), 0, 1.05);
        Assert.InRange(scores.Count(score => score.OverPromise <= 2), 6, 7);
    }

    [Theory]
    [InlineData(49)] // A ringing that is quicker than the blocks fits a logger that holds its readings.
    [InlineData(70)] // A load mimics a zero that would turn a step's effect round long after the log's end.
    [InlineData(122)] // The like, in a relay test.
    [InlineData(117)] // The large model wins by a hair, and a rival refutes its design. The compact one's stands.
    public void A_model_that_fits_a_wrinkle_of_the_log_does_not_cost_the_controller(int seed)
    {
        FieldCase field = FieldCase.All[seed];

        Assert.InRange(field.Score(field.Tune()).OverBestPid, 0, 1.5);
    }
}
