namespace KoopmanDsl.Design.Tests;

/// <summary>A slice of the benchmark on random true plants.</summary>
public class CensusTests
{
    [Theory]
    [InlineData("regulator", 20)]
    [InlineData("present reading", 20)]
    [InlineData("tracking", 10)]
    public void No_design_without_a_warning_is_broken_and_most_good_experiments_get_one(string kind, int plants)
    {
        Func<int, Outcome> judge = kind switch
        {
            "tracking" => Census.OfTracking,
            "regulator" => Census.OfRegulator,
            _ => Census.OfPresentReading,
        };
        Outcome[] outcomes = [.. Enumerable.Range(0, plants).Select(judge)];

        Assert.DoesNotContain(outcomes, outcome => outcome is { IsClean: true, IsBroken: true });
        Assert.DoesNotContain(
            outcomes, outcome => outcome is { IsClean: true, Case.Kind: ExperimentKind.Feedback or ExperimentKind.TwoLevels });
        Assert.InRange(outcomes.Where(outcome => outcome.Case.IsSufficient).Average(outcome => outcome.IsClean ? 1.0 : 0), 0.8, 1);
    }

    /// <summary>The first's sensor is steeper at rest than any rival shows. On the second, rivals nearly break the bound.</summary>
    [Theory]
    [InlineData(300_331)]
    [InlineData(300_440)]
    public void A_bound_that_only_fits_the_log_is_widened_until_it_holds_in_the_loop(int seed) =>
        Assert.True(Census.OfPresentReading(seed) is { IsClean: true, IsBroken: false });

    [Theory]
    [InlineData(100_397, false)]
    [InlineData(100_397, true)]
    [InlineData(400_195, true)]
    public void A_hidden_mode_that_reverses_the_gain_after_the_log_has_ended_draws_a_warning(int seed, bool usesPresentReading) =>
        Assert.Contains(RegulatorJudge.Design(new(seed), usesPresentReading).Warnings, warning => warning.Kind == WarningKind.ShortLog);

    [Theory]
    [InlineData(100_232, WarningKind.ShortLog)]
    [InlineData(100_490, WarningKind.RivalsDisagree)]
    public void A_hidden_mode_that_a_compact_model_takes_for_a_load_draws_a_warning(int seed, WarningKind kind) =>
        Assert.Contains(TrackingJudge.Design(new(seed)).Warnings, warning => warning.Kind == kind);
}
