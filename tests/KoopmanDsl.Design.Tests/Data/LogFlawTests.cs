using KoopmanDsl.Identification.Diagnosis;
using static System.FormattableString;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Simulated logs of y⁺ = 0.9y + 0.1u with a flaw each, and logs with none.</summary>
public class LogFlawTests : LogTest
{
    [Fact]
    public void A_filler_is_a_gap_and_declaring_it_ends_the_warning()
    {
        LogOptions options = Reference("sentinel.csv");
        (DataSet found, DataSet declared) = (DataSet.FromLog(options), DataSet.FromLog(options with { Missing = "-9999" }));

        Assert.Contains("line 102, column 2 ('y'): -9999 is taken for a filler", Only(found, WarningKind.Gap));
        HasPlant(found, pole: 0.9);
        Assert.Equal((found.ContentHash(), 0), (declared.ContentHash(), declared.GetWarnings().Count));
        Assert.Contains("line 102: 'y' has a spike", Only(DataSet.FromLog(options with { Missing = "" }), WarningKind.SuspectReading));
    }

    [Theory]
    [InlineData("u,y\n0,32000\n1,32700\n2,32767\n3,31000\n")]
    [InlineData("u,y\n0,1\n65535,2\n0,3\n65535,4\n")]
    [InlineData("u,y\n0,1\n100,2\n999,3\n0,4\n")]
    public void A_plausible_value_is_no_filler(string text) => Assert.Equal(4, Rows(DataSet.FromLog(Log(text))).Length);

    [Fact]
    public void A_spike_is_named_and_kept_and_the_design_that_it_fails_names_it_too()
    {
        LogOptions options = Reference("spike.csv") with { Noise = 0.002 };
        (DataSet spiked, DataSet mended) = (DataSet.FromLog(options), DataSet.FromLog(options with { SkipLines = "702" }));
        string failure = Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(Lifting), spiked)).Message;

        Assert.Contains("line 702: 'y' has a spike", Only(spiked, WarningKind.SuspectReading));
        Assert.Equal((2000, 1999, 0), (Rows(spiked).Length, Rows(mended).Length, mended.GetWarnings().Count));
        Assert.Contains("at spike.csv, line 702, and", failure);
        Assert.EndsWith("set SkipLines = \"702\" (--skip-lines 702).", failure);
        Assert.DoesNotContain("Delay", failure);
        Assert.True(ControllerDesign.Run(new(Lifting), mended).Certificate.IsVerified);
    }

    [Theory]
    [InlineData(700, 1, "line 702: 'y' has a spike:", "702")]
    [InlineData(4030, 3, "line 4032: 'y' has a spike of 3 rows", "4032-4034")]
    [InlineData(8990, 1, "line 8992: 'y' has a spike:", "8992")]
    [InlineData(3900, 600, "line 3902: 'y' is frozen", "3902-4501")]
    [InlineData(500, 40, "line 502: 'y' is frozen", "502-541")]
    public void A_faulty_stretch_is_found_anywhere_and_the_advice_cures_it(int first, int rows, string words, string lines)
    {
        (double[] u, double[] y) = Simulate(9000);
        for (int k = first; k < first + rows; k++)
        {
            y[k] = rows > 4 ? y[k - 1] : y[k] - 0.2;
        }

        string warning = Only(DataSet.FromLog(Log(u, y)), WarningKind.SuspectReading);

        Assert.Contains(words, warning);
        Assert.Contains($"SkipLines = \"{lines}\"", warning);
        Assert.Empty(DataSet.FromLog(Log(u, y) with { SkipLines = $"log.csv:{lines}, other.csv:5-50" }).GetWarnings());
    }

    [Theory]
    [InlineData("step")]
    [InlineData("kick")]
    [InlineData("pulse")]
    [InlineData("clip")]
    [InlineData("coarse")]
    [InlineData("warm-up")]
    public void What_real_plants_do_is_no_flaw(string kind)
    {
        (double[] u, double[] y) = Simulate(2000);
        double[] pulses = [.. u.Select((_, k) => k % 300 == 100 ? 5.0 : 0)];
        double[] seen = [.. y.Select((value, k) => kind switch
        {
            "step" => value + (k is >= 700 and < 1300 ? 0.5 : 0),
            "kick" => value + (k >= 700 ? 0.5 * Math.Pow(0.9, k - 700) : 0),
            "pulse" => (0.01 * value) + pulses.ElementAtOrDefault(k - 9),
            "clip" => Math.Clamp(value, -0.3, 0.4),
            "coarse" => Math.Round(value * 10) / 10,
            _ => value + (3 * (1 - Math.Exp(-k / 400.0))),
        })];

        Assert.Empty(DataSet.FromLog(Log(kind == "pulse" ? pulses : u, seen)).GetWarnings());
    }

    [Fact]
    public void A_wild_input_that_nothing_answers_and_stray_repeats_are_named()
    {
        (double[] u, double[] y) = Simulate(1000);
        int[] stumbling = [.. Enumerable.Range(0, 1000).SelectMany(k => Enumerable.Repeat(k, k % 200 == 100 ? 2 : 1))];
        DataSet repeated = DataSet.FromLog(Log([.. stumbling.Select(k => u[k])], [.. stumbling.Select(k => y[k])]));

        Assert.Contains("line 103: the row repeats the one before, as 5 rows", Only(repeated, WarningKind.RepeatedRows));
        u[300] = 850;
        Assert.Contains("line 302: 'u' has a spike", Only(DataSet.FromLog(Log(u, y)), WarningKind.SuspectReading));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("2:")]
    public void Repeated_rows_are_named_and_a_stride_gives_the_exact_samples_back(string? rows)
    {
        LogOptions options = Reference("held.csv") with { Rows = rows, Noise = 0.002 };
        (DataSet held, DataSet mended) = (DataSet.FromLog(options), DataSet.FromLog(options with { Every = 5 }));

        Assert.Contains("repeated on 5 rows", Only(held, WarningKind.RepeatedRows));
        Assert.Equal(Rows(held).Distinct(), Rows(mended));
        Assert.Empty(mended.GetWarnings());
        HasPlant(mended, pole: 0.9);
    }

    [Fact]
    public void A_design_that_fails_on_repeats_advises_the_stride()
    {
        LogOptions options = Reference("held.csv");

        Assert.Contains(
            "Set Every = 5", Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(Lifting), DataSet.FromLog(options))).Message);
        Assert.True(ControllerDesign.Run(new(Lifting), DataSet.FromLog(options with { Every = 5 })).Certificate.IsVerified);
    }

    [Fact]
    public void A_drift_is_reported_and_without_it_the_gain_is_1()
    {
        DataSet mended = DataSet.FromLog(Reference("drift.csv") with { Detrend = true });

        Assert.Contains("'y' drifts by 1 ", Only(DataSet.FromLog(Reference("drift.csv")), WarningKind.Drift));
        Assert.Empty(mended.GetWarnings());
        HasPlant(mended, pole: 0.9);
    }

    [Theory]
    [InlineData("dead13.csv", 1, "Set DeadTime = 13 ")]
    [InlineData("dead40.csv", 4, "Set DeadTime = 40 ")]
    [InlineData("dead13.csv", 14, null)]
    public void Dead_time_is_found_unless_the_window_reaches_it(string file, int delay, string? words)
    {
        Warning[] warnings = [.. Surrogate.Fit(Lifting with { Delay = delay }, DataSet.FromLog(Reference(file))).Warnings];

        Assert.Equal(words is null ? [] : [WarningKind.DeadTime], warnings.Select(warning => warning.Kind));
        Assert.All(warnings, warning => Assert.Contains(words, warning.Message));
    }

    [Fact]
    public void An_integrator_shows_the_input_that_holds_it()
    {
        DataSet data = DataSet.FromLog(Reference("integrator.csv"));
        IReadOnlyList<Warning> About(double input) =>
            Surrogate.Fit(Lifting with { Inputs = [new("u", 20, 60, input)], Outputs = [new("y", 0, 100, 55)] }, data).Warnings;

        Assert.Contains("The input u = 40 would make it one", Assert.Single(About(41)).Message);
        Assert.Empty(About(40).Concat(data.GetWarnings()));
    }

    [Fact]
    public void Oversampling_is_reported_with_a_stride_that_recovers_the_plant()
    {
        (double[] u, double[] y) = Simulate(30_000, pole: 0.998, hold: 400, noise: 0.01);
        LogOptions options = Log(u, y);
        Warning warning = Assert.Single(Surrogate.Fit(Lifting, DataSet.FromLog(options)).Warnings);
        int every = int.Parse(warning.Message.Split("--every ")[1].Split(')')[0], System.Globalization.CultureInfo.InvariantCulture);

        Assert.Equal(WarningKind.Oversampled, warning.Kind);
        Assert.InRange(every, 20, 100);
        HasPlant(DataSet.FromLog(options with { Every = every }), Math.Pow(0.998, every));
    }

    // The hashes are those that the first release gave.
    [SkippableTheory]
    [InlineData("data/silverbox.csv", "V1", "V2", "3f1eb40de2")]
    [InlineData("data/cascaded-tanks.csv", "uEst", "yEst", "1c98b56be6")]
    [InlineData("data/cascaded-tanks.csv", "uVal", "yVal", "f14b9cff9b")]
    [InlineData("data/dryer.dat", "1", "2", "a6ae54485a")]
    [InlineData("data/tclab-mimo.txt", "Heater 1,Heater 2", "Temperature 1,Temperature 2", "506fe07206")]
    [InlineData("data/qube-train.csv", "plant_input", "theta,alpha", "ce6d1f1f64")]
    [InlineData("data/qube-test.csv", "plant_input", "theta,alpha", "9db4f1b2b1")]
    [InlineData("processes/cone.csv", "u1", "y1", "7e367d7182")]
    [InlineData("processes/pendulum.csv", "u1", "y1", "f8045863fd")]
    [InlineData("processes/ph.csv", "u1", "y1", "d2e47e2ffe")]
    [InlineData("processes/pipe.csv", "u1", "y1", "7c9314974b")]
    [InlineData("processes/reactor.csv", "u1", "y1", "51c0aa41f7")]
    [InlineData("processes/crossed.csv", "u1,u2", "y1,y2", "bc899aea89")]
    [InlineData("processes/heaters.csv", "u1,u2", "y1,y2", "07edf8fb75")]
    [InlineData("processes/tanks.csv", "u1,u2", "y1,y2", "0e3f8d609f")]
    public void Sound_logs_keep_their_hash_and_raise_no_alarm(string file, string inputs, string outputs, string hash)
    {
        var data = DataSet.FromLog(new(Repository.Shared(file), inputs.Split(','), outputs.Split(',')));

        Assert.StartsWith(hash, data.ContentHash());
        Assert.Empty(data.GetWarnings());

        var run = new LongestRun(data, default);
        Signal[] signals = [.. run.Means.Select((mean, i) => new Signal($"s{i}", mean - 1, mean + 1, mean))];
        LiftingSpec lifting = new(signals[..data.InputCount], signals[data.InputCount..]);
        Assert.Equal(file == "processes/pipe.csv" ? [WarningKind.DeadTime] : [], FitDiagnosis.Timing(lifting, run, 1).Select(w => w.Kind));
        Assert.Null(new SummedImbalance(run).Describe(lifting));
    }

    private static (double[] Inputs, double[] Outputs) Simulate(int rows, double pole = 0.9, int hold = 10, double noise = 0.002)
    {
        var random = new Random(1);
        (double[] u, double[] y, double state) = (new double[rows], new double[rows], 0);
        for (int k = 0; k < rows; k++)
        {
            u[k] = k % hold == 0 ? (2 * random.NextDouble()) - 1 : u[k - 1];
            (y[k], state) = (state + (noise * ((2 * random.NextDouble()) - 1)), (pole * state) + ((1 - pole) * u[k]));
        }

        return (u, y);
    }

    private LogOptions Log(double[] inputs, double[] outputs) =>
        Log("u,y\n" + string.Concat(inputs.Zip(outputs, (u, y) => Invariant($"{u:G7},{y:G7}\n"))));
}
