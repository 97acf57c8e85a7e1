using KoopmanDsl.Logs.Episodes;
using static System.FormattableString;

namespace KoopmanDsl.Design.Tests.Data;

public class LogTimeTests : LogTest
{
    [Theory]
    [InlineData(1, "20.03.24 23:59:59;21.03.24 00:00:00;21.03.24 00:00:01")]
    [InlineData(1, "01/02/2024 23:59:59;02/02/2024 00:00:00;02/02/2024 00:00:01")]
    [InlineData(1, "1/2/24 11:59:59 PM;1/3/24 12:00:00 AM;1/3/24 12:00:01 AM")]
    [InlineData(1, "24/03/04 23:59:59;24/03/05 00:00:00;24/03/05 00:00:01")]
    [InlineData(1, "31-Dec-23 23:59:59;01-Jan-24 00:00:00;01-Jan-24 00:00:01")]
    [InlineData(1, "23:59:59;00:00:00;00:00:01")]
    [InlineData(1, "20240304105959;20240304110000;20240304110001")]
    [InlineData(1, "2024-03-04_10-59-59;2024-03-04_11-00-00;2024-03-04_11-00-01")]
    [InlineData(0.5, "2024/03/04 10:00:00:500 CET;2024/03/04 10:00:01:000 CET;2024/03/04 10:00:01:500 CET")]
    [InlineData(0.5, "2024-03-04T10:00:00.500000000Z;2024-03-04T10:00:01.000000000Z;2024-03-04T10:00:01.500000000Z")]
    [InlineData(0.5, "0 days 23:59:59.500000;1 days 00:00:00;1 days 00:00:00.500000")]
    [InlineData(1, "23:59:59;1.00:00:00;1.00:00:01")]
    [InlineData(0.5, "-0.5 sec;0 sec;500 ms")]
    [InlineData(30, "PT30S;PT1M;PT1M30S")]
    [InlineData(0.25, "T#750ms;T#1s;T#1s250ms")]
    [InlineData(0.02, "1709546400000;1709546400020;1709546400040")]
    [InlineData(0.02, "1709546400000000;1709546400020000;1709546400040000")]
    [InlineData(0.02, "1709546400000000000;1709546400020000000;1709546400040000000")]
    [InlineData(60, "45355.4166666667;45355.4173611111;45355.4180555556")]
    [InlineData(0.01, "45355.41;45355.42;45355.43")]
    public void Every_way_to_write_the_time_gives_its_step(double seconds, string times)
    {
        string text = "t;u;y\n" + string.Concat(times.Split(';').Select((time, k) => $"{time};{k};0\n"));
        DataSet data = DataSet.FromLog(Log(text) with { Time = "t", SampleTime = seconds });

        Assert.Equal("0 0, 1 0, 2 0", Samples(data));
        Assert.Empty(data.GetWarnings());
        Assert.Equal(seconds, Found(Log(text)));
    }

    [Theory]
    [InlineData("rostopic.csv", "%time", 0.01)]
    [InlineData("two-digit-year.csv", "t", 1)]
    [InlineData("newest-first.csv", "t", 1)]
    [InlineData("long-format.csv", "time", 1)]
    [InlineData("arduino-pairs.txt", "time", 1)]
    [InlineData("structure.mat", "time", 0.1)]
    [InlineData("records.npy", "t", 0.25)]
    [InlineData("rigol.csv", "X", 2e-6, "CH1", "CH2")]
    public void The_sample_time_is_found_and_agrees(string file, string time, double seconds, string input = "u", string output = "y")
    {
        LogOptions options = Reference(file, input, output);
        DataSet data = DataSet.FromLog(options with { Time = time, SampleTime = seconds });

        Assert.Equal(DataSet.FromLog(Reference("clean.csv")).ContentHash(), data.ContentHash());
        Assert.Empty(data.GetWarnings());
        Assert.Equal((seconds, 2 * seconds), (Found(options), Found(options with { Every = 2 })));
    }

    [Fact]
    public void A_falling_temperature_is_no_clock() =>
        Assert.Equal("1 2, 3 4, 5 6", Samples(DataSet.FromLog(Log("T,u,y\n90,1,2\n80,3,4\n70,5,6\n"))));

    [Fact]
    public void A_long_log_with_the_newest_row_first_is_turned_round_with_its_gaps()
    {
        string[] rows = [.. Enumerable.Range(0, 15_000).Select(k => k == 9000 ? "9000,1,\n" : $"{k},{k % 7},{k}\n")];
        string hash = DataSet.FromLog(Log($"time,u,y\n{string.Concat(rows)}")).ContentHash();

        Assert.Equal(hash, DataSet.FromLog(Log($"time,u,y\n{string.Concat(rows.Reverse())}")).ContentHash());
    }

    [Theory]
    [InlineData("t")]
    [InlineData(null)]
    public void A_change_of_rate_is_named_and_resampling_mends_it(string? time)
    {
        LogOptions options = Reference("rate-change.csv") with { Time = time };
        DataSet mended = DataSet.FromLog(options with { Resample = true, SampleTime = 1 });

        Assert.Contains(
            "line 103: the rate changes, from a step of 1 s to one of 0.4 s", Only(DataSet.FromLog(options), WarningKind.UnevenTime));
        Assert.Contains("at a step of 1 s", Only(mended, WarningKind.Resampled));
        HasPlant(mended, pole: 0.9);
    }

    [Fact]
    public void Jitter_is_no_change_of_rate_and_a_jump_in_an_unnamed_clock_is_only_reported()
    {
        var random = new Random(1);
        string text = "time,u,y\n" + string.Concat(Enumerable.Range(0, 5000).Select(
            k => Invariant($"{k + (k < 3000 ? 0 : 50) + (0.3 * random.NextDouble())},{random.NextDouble()},{random.NextDouble()}\n")));
        DataSet data = DataSet.FromLog(Log(text));

        Assert.Contains("line 3002: the column 'time' steps by 5", Only(data, WarningKind.UnevenTime));
        Assert.Equal(1, data.Read().Count(chunk => chunk.StartsEpisode));
    }

    [Theory]
    [InlineData("two-rates.csv", 4, "'u', logged every 1 s, is held")]
    [InlineData("split-*.csv", 1, "split-inputs.csv and split-outputs.csv")]
    public void Signals_of_two_rates_or_in_two_files_are_joined_on_time(string path, int step, string words)
    {
        DataSet data = DataSet.FromLog(Reference(path) with { Time = "t", SampleTime = step });

        Assert.Contains(words, Only(data, WarningKind.Resampled));
        Assert.Equal((50, data.ContentHash()), (Rows(data).Length, DataSet.FromLog(Reference(path)).ContentHash()));
        HasPlant(data, Math.Pow(0.9, step));
    }

    [Theory]
    [InlineData("t,u\n0,1\n1.5,3\n4,5\n30,7", "t,y\n0,0\n1,1\n2,2\n3,3\n4,4", "1 0, 2 1, 3 2, 3 3, 5 4")]
    [InlineData("t,u\n0,1\n1,2\n2,3\n3,4", "Time (ms),y\n3000,9\n2000,8\n1000,7", "2 7, 3 8, 4 9")]
    [InlineData("t,u\n0,1\n1,1\n2,1\n6,2\n7,2\n8,2", "t,y\n0,0\n1,1\n2,2\n3,3\n4,4\n5,5\n6,6\n7,7", "1 0, 1 1, 1 2 | 2 6, 2 7")]
    [InlineData("t,u\n0,1\n1,1\n2,1\n3,1\n4,1\n5,1\n6,1", "t,y\n0,0\n1,1\n2,2\n5,5\n6,6", "1 0, 1 1, 1 2 | 1 5, 1 6")]
    [InlineData(
        "t,u\n02/03/24 10:00:00,1\n02/03/24 10:00:01,2",
        "t,y\n01/03/24 23:00:00,0\n02/03/24 10:00:00,5\n02/03/24 10:00:01,6\n02/03/24 10:00:02,7", "1 5, 2 6")]
    public void A_join_holds_inputs_and_bridges_no_long_gap(string inputs, string outputs, string samples)
    {
        DataSet data = DataSet.FromLog(Files(inputs, outputs));

        Assert.Equal(samples, Samples(data));
        Assert.Equal(samples.Count('|'), data.GetWarnings().Count(warning => warning.Message.Contains("too long to bridge")));
    }

    [Fact]
    public void Files_with_the_same_titles_are_told_apart_by_their_names()
    {
        LogOptions topics = Files("%time,field.data\n0,1\n1,2", "%time,field.data\n0,5\n1,6");

        Assert.Equal("1 5, 2 6", Samples(DataSet.FromLog(topics with { Inputs = ["0.csv:field.data"], Outputs = ["1.csv:2"] })));
    }

    [Fact]
    public void Files_of_one_signal_follow_one_another_or_else_pair_up_into_runs()
    {
        string[] inputs = ["t,u\n0,1\n1,2", "t,u\n0,3\n1,4"], outputs = ["t,y\n0,5\n1,6", "t,y\n0,7\n1,8"];

        Assert.Equal("1 5, 2 6 | 3 7, 4 8", Samples(DataSet.FromLog(Files([.. inputs, .. outputs]))));
        Assert.Equal("1 5, 2 6, 3 7, 4 8", Samples(DataSet.FromLog(Files(inputs[0], "t,u\n2,3\n3,4", "t,y\n0,5", "t,y\n1,6\n2,7\n3,8"))));
        Assert.Equal(
            "2 6, 3 7", Samples(DataSet.FromLog(Files("t,u\n0,1\n1,2\n2,3\n3,4", "t,y\n0,5\n1,6\n2,7\n3,8") with { Rows = "1:3" })));
    }

    [Theory]
    [InlineData("t,u\n0,1\n1,2", "t,y\n50,5\n51,6", "at no time do all the signals have a value")]
    [InlineData("u\n1\n2", "y\n5\n6", "name their time column")]
    [InlineData("t,u\n0,1\n1,2", "t,z\n0,5\n1,6", "there is no column 'y'")]
    [InlineData("t,u\n0,1\n1,2\n2,2\n0,3", "t,y\n0,5\n1,6", "line 5: the time of 'u' turns back")]
    public void A_join_that_cannot_be_made_says_why(string inputs, string outputs, string words) =>
        Assert.Contains(words, Refusal(Files(inputs, outputs)).Message);

    [Theory]
    [InlineData("Time,u,Time,y\n0,1,0,5\n2,3,1,6\n4,5,2,7\n,,3,8\n,,4,9\n", "1 5, 1 6, 3 7, 3 8, 5 9")]
    [InlineData("t_u,u,t_y,y\n0,1,0.01,5\n1,3,1.01,6\n2,5,2.02,7\n", "1 5, 3 6, 5 7")]
    [InlineData("t,u,y\n0,1,\n0.5,,5\n1,1,\n1.5,,6\n2,3,\n2.5,,7\n3,3,\n3.5,,8\n", "1 5, 2 6, 3 7, 3 8")]
    [InlineData("u,y\n1,5\n3,\n1,6\n1,\n2,7\n2,\n2,8\n2,\n", "2 5, 1 6, 2 7, 2 8")]
    [InlineData("t,u,y\n0,1,5\n1,1,\n2,1,6\n3,1,\n4,1,7\n5,1,\n0,2,8\n1,2,\n2,2,9\n3,2,\n", "1 5, 1 6, 1 7 | 2 8, 2 9")]
    public void Columns_with_clocks_of_their_own_are_joined(string text, string samples) =>
        Assert.Equal(samples, Samples(DataSet.FromLog(Log(text))));

    [Fact]
    public void An_empty_last_cell_is_no_cut_number() =>
        Only(DataSet.FromLog(Log(File.ReadAllText(Repository.Reference("logs/two-rates.csv")).TrimEnd())), WarningKind.Resampled);

    [Theory]
    [InlineData(10, false)]
    [InlineData(5, false)]
    [InlineData(10, true)]
    public void Decimation_blocks_a_hum_that_would_alias_and_does_not_delay_a_ramp(int every, bool byResampling)
    {
        // The input is the row's number, so its mean tells which row a sample stands for.
        string text = "t,u,y\n" + string.Concat(
            Enumerable.Range(0, 9000).Select(k => Invariant($"{k},{k},{(0.5 * k) + Math.Cos(2 * Math.PI * k / every)}\n")));
        (double U, double Y)[] rows =
            Rows(DataSet.FromLog(Log(text) with { Every = byResampling ? 1 : every, Resample = byResampling, SampleTime = every }));

        Assert.InRange(rows.Length, (9000 / every) - 1, 9000 / every);
        Assert.All(rows[1..], row => Assert.Equal(0.5 * (row.U - ((every - 1) / 2.0)), row.Y, tolerance: 1e-9));
    }

    [Fact]
    public void Decimation_crosses_no_gap_and_the_sample_time_is_that_after_it()
    {
        LogOptions options =
            Log("t,u,y\n" + string.Concat(Enumerable.Range(0, 15).Select(k => $"{k},{k},{(k == 7 ? "" : k)}\n"))) with { Time = "t" };

        Assert.Equal("2 1, 5 4 | 10 9, 13 12", Samples(DataSet.FromLog(options with { Every = 3 })));
        Assert.Single(DataSet.FromLog(options with { Every = 3, SampleTime = 3 }).GetWarnings());
        Assert.Contains("set Every = 3 (--every 3)", DataSet.FromLog(options with { SampleTime = 3 }).GetWarnings()[1].Message);
        Assert.Equal(Fault.InvalidArgument, Refusal(options with { Every = 0 }).Fault);
    }

    private static double? Found(LogOptions options) => new Log(options, [options.Path]).FoundSampleTime(default);

    private LogOptions Files(params string[] texts)
    {
        string folder = Guid.NewGuid().ToString();
        Array.ForEach([.. texts.Index()], text => Folder.Write($"{folder}/{text.Index}.csv", $"{text.Item}\n"));
        return new("*.csv", ["u"], ["y"]) { BaseFolder = Folder.PathOf(folder) };
    }
}
