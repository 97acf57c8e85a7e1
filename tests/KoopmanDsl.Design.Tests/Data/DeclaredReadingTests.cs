using static System.FormattableString;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Readings that wrap round, readings that are not valid, error codes, and switches that are logged on change.</summary>
public class DeclaredReadingTests : LogTest
{
    private static readonly Dictionary<string, double> Degrees = new() { ["y"] = 360 };

    [Theory]
    [InlineData("u,y\n0,350\n0,359\n0,8\n0,2\n0,355\n", "0 350, 0 359, 0 368, 0 362, 0 355")]
    [InlineData("u,y\n0,10\n0,250\n0,130\n0,10\n", "0 10, 0 -110, 0 -230, 0 -350")]
    [InlineData("u,y\n0,350\n0,100\n0,200\n0,NaN\n0,5\n0,340\n", "0 350, 0 460, 0 560 | 0 365, 0 340")]
    [InlineData("u,y\n350,1\n10,2\n", "350 1, 10 2")]
    public void A_reading_with_a_period_is_unwrapped_and_each_episode_starts_near_the_first(string text, string expected) =>
        Assert.Equal(expected, Samples(DataSet.FromLog(Log(text) with { Period = Degrees })));

    [Fact]
    public void A_reading_is_unwrapped_before_it_is_interpolated_or_averaged()
    {
        string rows = string.Concat(Enumerable.Range(0, 40).Select(k => Invariant($"{k},0,{(305 + (100 * k)) % 360}\n")));
        LogOptions options = Log($"t,u,y\n{rows}") with { Period = Degrees };

        Assert.StartsWith("0 305, 0 355, 0 405, 0 455", Samples(DataSet.FromLog(options with { Resample = true, SampleTime = 0.5 })));
        Assert.StartsWith("0 305, 0 705, 0 1105", Samples(DataSet.FromLog(options with { Resample = true, SampleTime = 4 })));
        Assert.StartsWith("0 405, 0 705, 0 1005", Samples(DataSet.FromLog(options with { Every = 3 })));
    }

    [Fact]
    public void A_log_is_counted_in_the_turn_that_is_declared() => Assert.Equal(
        "0 -2, 0 3", Samples(DataSet.FromLog(Log("u,y\n0,358\n0,3\n") with { Period = Degrees, OutputRanges = [(-20, 20)] })));

    [Fact]
    public void Wraps_are_named_and_with_their_period_the_integrator_shows()
    {
        LogOptions options = Case("wrapped-angle.csv", "volts", "angle");
        string warning = Only(DataSet.FromLog(options), WarningKind.WrappedReading);
        var mended = DataSet.FromLog(options with { Period = new Dictionary<string, double> { ["angle"] = 360 } });
        (double U, double Y)[] rows = Rows(mended);

        Assert.Contains("line 155: 'angle' wraps round by 360, as an angle does, here and at 6 more rows.", warning);
        Assert.EndsWith("Set Period = 360 on the output (--period angle=360).", warning);
        Assert.Empty(mended.GetWarnings());
        Assert.Equal(60 * 0.02 * rows.Sum(row => row.U), rows[^1].Y - rows[0].Y, tolerance: 25);
    }

    [Theory]
    [InlineData(2 * Math.PI, -Math.PI, 0.01, "6.28318531")]
    [InlineData(4096, 0, 0.01, "4096")]
    [InlineData(360, 0, 0, "360")]
    [InlineData(2400, 0, 0.01, "2400")]
    public void Other_periods_are_found_and_so_is_a_reading_that_only_swings_about_the_wrap(
        double period, double low, double speed, string named)
    {
        double Wrapped(double turns) => low + (period * (turns - Math.Floor(turns)));
        string warning = Only(Of(k => Wrapped((speed * k) + (0.05 * Math.Sin(k / 7.0)))), WarningKind.WrappedReading);

        Assert.EndsWith($"(--period y={named}).", warning);
    }

    [Theory]
    [InlineData("square")]
    [InlineData("dropout")]
    [InlineData("levels")]
    public void A_signal_that_only_jumps_does_not_wrap(string kind)
    {
        var random = new Random(1);
        double[] levels = [.. Enumerable.Range(0, 30).Select(_ => 360 * random.NextDouble())];
        DataSet data = Of(k => kind switch
        {
            "square" => (k / 50 % 2 * 350) + 5 + random.NextDouble(),
            "dropout" => k % 100 == 50 ? 0 : 355 + (4 * Math.Sin(k / 7.0)),
            _ => levels[k / 20] + random.NextDouble(),
        });

        Assert.DoesNotContain(data.GetWarnings(), warning => warning.Kind == WarningKind.WrappedReading);
    }

    [Fact]
    public void Error_codes_are_named_together_and_either_cure_leaves_the_same_rows()
    {
        LogOptions options = Case("probe-error-codes.csv", "heat", "temp");
        string warning = Only(DataSet.FromLog(options), WarningKind.ErrorCodes);
        var listed = DataSet.FromLog(options with { Missing = "85,-127" });
        var bounded = DataSet.FromLog(options with { ValidMin = One("temp", 0), ValidMax = One("temp", 80) });

        Assert.Contains("'temp' jumps to exactly 85 (10 times) and -127 (4 times)", warning);
        Assert.EndsWith("Set Missing = \"85,-127\" (--missing=85,-127).", warning);
        Assert.Equal((2000 - 14, listed.ContentHash()), (Rows(listed).Length, bounded.ContentHash()));
        Assert.Empty(listed.GetWarnings().Concat(bounded.GetWarnings()));
    }

    [Fact]
    public void The_advice_on_a_code_keeps_what_is_declared_and_the_fillers_that_a_list_would_let_through()
    {
        double Reading(int k) => k % 100 == 30 ? 0 : k == 275 ? -9999 : 20 + Math.Sin(k / 9.0) + (0.01 * Math.Sin(k * k));

        Assert.EndsWith("(--missing=0,-9999).", Only(Of(Reading), WarningKind.ErrorCodes));
        Assert.EndsWith("(--missing=-9999,0).", Only(Of(Reading, missing: "-9999"), WarningKind.ErrorCodes));
    }

    [Theory]
    [InlineData("u,y\n0,1\n0,2\n0,151\n0,150\n0,-21\n0,3\n", "0 1, 0 2 | 0 150 | 0 3")]
    [InlineData("tag,time,value\nu,0,0\ny,0,1\nu,1,0\ny,1,2\nu,2,0\ny,2,900\nu,3,0\ny,3,4\nu,4,0\ny,4,5\n", "0 1, 0 2 | 0 4, 0 5")]
    public void A_reading_that_is_not_valid_is_a_gap_with_no_warning(string text, string expected)
    {
        var data = DataSet.FromLog(Log(text) with { ValidMin = One("y", -20), ValidMax = One("y", 150) });

        Assert.Equal(expected, Samples(data));
        Assert.DoesNotContain(data.GetWarnings(), warning => warning.Kind != WarningKind.Resampled);
    }

    [Fact]
    public void A_switch_that_is_logged_on_change_holds_through_four_days()
    {
        var data = DataSet.FromLog(Case("home-history.csv", "switch.heater", "sensor.room_temperature") with { SampleTime = 120 });

        Assert.Contains("'switch.heater', logged on change, is held", Only(data, WarningKind.Resampled));
        Assert.Single(data.Read(), chunk => chunk.StartsEpisode);
        Assert.InRange(Rows(data).Length, (4 * 720) - 5, 4 * 720);
    }

    [Theory]
    [InlineData("u,0,off\nu,2,on\n", "0 0, 0 1, 1 2, 1 3, 1 4, 1 5, 1 6, 1 7, 1 8, 1 9")]
    [InlineData("u,0,off\nu,1,on\nu,5,unavailable\nu,7,on\nu,8,off\n", "0 0, 1 1, 1 2, 1 3, 1 4 | 1 7, 0 8, 0 9")]
    [InlineData("u,0,0\nu,1,0\nu,2,1\nu,3,1\nu,8,1\nu,9,0\n", "0 0, 0 1, 1 2, 1 3 | 1 8, 0 9")]
    public void A_switch_holds_to_the_end_but_not_over_a_bad_value_nor_where_it_is_sampled(string switches, string expected)
    {
        string readings = string.Concat(Enumerable.Range(0, 10).Select(k => Invariant($"y,{k},{k}\n")));

        Assert.Equal(expected, Samples(DataSet.FromLog(Log($"tag,time,value\n{switches}{readings}"))));
    }

    [Theory]
    [InlineData("pulse-at-start/*.csv", "heat", "temp")]
    [InlineData("heat-cool-pair.csv", "heat,cool", "temp")]
    [InlineData("heat-and-cool.csv", "pwm", "temp")]
    [InlineData("relay-bed.csv", "pwm", "temp")]
    [InlineData("single-step.csv", "valve", "temp")]
    [InlineData("startup-under-pi.csv", "drive", "temp")]
    [InlineData("sticky-valve.csv", "valve", "temp")]
    public void A_slow_answer_is_no_drift_and_chance_is_no_repeat(string path, string inputs, string output) =>
        Assert.Empty(DataSet.FromLog(Case(path, inputs, output)).GetWarnings());

    [Theory]
    [InlineData("drift.csv")]
    [InlineData("held.csv")]
    public void An_automatic_model_is_not_advised_to_detrend_or_to_thin_its_log(string file)
    {
        Assert.Single(DataSet.FromLog(Reference(file)).GetWarnings());
        Assert.Empty(DataSet.FromLog(Reference(file) with { IsForAutomatic = true }).GetWarnings());
    }

    [Fact]
    public void Short_pulses_of_several_heights_are_several_levels()
    {
        var data = DataSet.FromLog(Case("pulse-at-start/*.csv", "heat", "temp"));
        var inquiry = new KoopmanDsl.Identification.Evidence.Inquiry([new("heat", 0, 1)], [new("temp", 0, 100)], Delay: 1);

        Assert.Equal(5, KoopmanDsl.Identification.Evidence.Levels.Of(new(inquiry, data, default), 0));
    }

    private static LogOptions Case(string path, string inputs, string output) =>
        new(path, inputs.Split(','), [output]) { BaseFolder = Repository.Reference("cases") };

    private static Dictionary<string, double> One(string column, double value) => new() { [column] = value };

    private DataSet Of(Func<int, double> reading, string? missing = null)
    {
        string rows = string.Concat(Enumerable.Range(0, 600).Select(k => Invariant($"{Math.Cos(k / 9.0):F4},{reading(k):F4}\n")));
        return DataSet.FromLog(Log($"u,y\n{rows}") with { Missing = missing });
    }
}
