namespace KoopmanDsl.Design.Tests;

/// <summary>The first of the field benchmark's cases: one for each kind of experiment.</summary>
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
}
