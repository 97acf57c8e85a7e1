using static System.FormattableString;

namespace KoopmanDsl.Design.Tests.Data;

public class LogEpisodeTests : LogTest
{
    [Theory]
    [InlineData("3,")]
    [InlineData("3")]
    [InlineData(",4")]
    [InlineData("3,NaN\n3,nan")]
    [InlineData("#N/A,4")]
    [InlineData("3,-inf")]
    [InlineData("3,1e999")]
    [InlineData("u,y")]
    public void A_gap_splits_the_episode_and_is_reported_once(string gap)
    {
        DataSet data = DataSet.FromLog(Log($"u,y\n1,2\n{gap}\n5,6\n7,8\n"));

        Assert.Equal("1 2 | 5 6, 7 8", Samples(data));
        Assert.Equal(WarningKind.Gap, Assert.Single(data.GetWarnings()).Kind);
        Assert.StartsWith("log.csv, line 3", data.GetWarnings()[0].Message);
    }

    [Theory]
    [InlineData("u\ty\tz\n1\t2\t0\n3\t\t0\n5\t6\t0\n")]
    [InlineData("u y z\n1 2 0\n3   0\n5 6 0\n")]
    public void An_empty_cell_never_shifts_the_columns(string text) => Assert.Equal("1 2 | 5 6", Samples(DataSet.FromLog(Log(text))));

    [Theory]
    [InlineData("u,y\n1,2\n,\n3,4\n", "line 3: rows of empty cells")]
    [InlineData("u,y\n1,2\n3,4\nEnd of log\n", "line 4: the text from here on")]
    [InlineData("t,u,y\n0,1,2\n1,3,4\nTotal,4,6\n", "line 4: the row 'Total' is left out")]
    public void What_is_passed_over_is_reported(string text, string words)
    {
        DataSet data = DataSet.FromLog(Log(text));

        Assert.Equal("1 2, 3 4", Samples(data));
        Assert.Contains(words, Assert.Single(data.GetWarnings()).Message);
    }

    [Theory]
    [InlineData("0;1.1;1.99;4;5")]
    [InlineData("7;8;9;0;1")]
    [InlineData("9:59:58;9:59:59;10:00:00;10:00:05;10:00:06")]
    [InlineData("2024-02-28T23:59:59Z;2024-02-29T00:00:00Z;2024-02-29T01:00:01+01:00;2024-03-01T00:00:02Z;2024-03-01T00:00:03Z")]
    [InlineData("01.02.2024 23:59:59,5;02.02.2024 00:00:00,5;02.02.2024 00:00:01,5;02.02.2024 00:01:00;02.02.2024 00:01:01")]
    public void A_jump_in_time_splits_the_episode(string times)
    {
        string text = "t;u;y\n" + string.Concat(times.Split(';').Select((time, k) => $"{time};{k};0\n"));
        DataSet data = DataSet.FromLog(Log(text) with { Time = "t", SampleTime = 1 });

        Assert.Equal("0 0, 1 0, 2 0 | 3 0, 4 0", Samples(data));
        Assert.Contains("line 5: the time steps by", Assert.Single(data.GetWarnings()).Message);
    }

    [Theory]
    [InlineData("t", 0.1, 1)]
    [InlineData("t (ms)", 0.1, 0)]
    [InlineData("t", 100, 0)]
    public void A_time_column_is_checked_against_the_sample_time(string title, double sampleTime, int warnings)
    {
        DataSet data = DataSet.FromLog(Log($"{title},u,y\n0,1,2\n100,3,4\n200,5,6\n") with { Time = "t", SampleTime = sampleTime });

        Assert.Equal(Enumerable.Repeat(WarningKind.SampleTimeMismatch, warnings), data.GetWarnings().Select(warning => warning.Kind));
    }

    [Fact]
    public void Every_change_of_the_episode_column_starts_an_episode() => Assert.Equal(
        "1 1, 2 2 | 3 3 | 4 4", Samples(DataSet.FromLog(Log("run,u,y\n1,1,1\n1.0,2,2\nb,3,3\n1,4,4\n") with { Episode = "run" })));

    [Theory]
    [InlineData("1:4", "1 1 | 3 3")]
    [InlineData("3:", "3 3, 4 4")]
    [InlineData(":1", "0 0")]
    public void Rows_count_samples_and_gaps_but_not_blank_lines(string rows, string samples) =>
        Assert.Equal(samples, Samples(DataSet.FromLog(Log("u,y\nV,m\n0,0\n\n1,1\n2,\n# remark\n3,3\n4,4\n") with { Rows = rows })));

    [Theory]
    [InlineData("5:2", Fault.InvalidArgument)]
    [InlineData("-1:", Fault.InvalidArgument)]
    [InlineData("7", Fault.InvalidArgument)]
    [InlineData("2:9", Fault.TooFewRows)]
    public void A_range_without_rows_is_refused(string rows, Fault fault) =>
        Assert.Equal(fault, Refusal(Log("u,y\n1,2\n3,4\n") with { Rows = rows }).Fault);

    [Fact]
    public void A_pattern_gives_an_episode_for_each_file_in_ordinal_order()
    {
        foreach ((int k, string name) in new[] { "B.CSV", "a.csv", "deep/er/c.csv", ".hidden.csv", "~$a.csv", "d.txt" }.Index())
        {
            Folder.Write($"logs/{name}", $"u,y\n{k},0\n");
        }

        LogOptions options = new("logs/*.csv", ["u"], ["y"]) { BaseFolder = Folder.Path };

        Assert.Equal("0 0 | 1 0", Samples(DataSet.FromLog(options)));
        Assert.Equal("0 0 | 1 0 | 2 0", Samples(DataSet.FromLog(options with { Path = @"logs\**\?.csv" })));
        Assert.Equal(Fault.MissingFile, Refusal(options with { Path = "logs/*.xlsx" }).Fault);
    }

    [Fact]
    public void The_hash_follows_values_and_breaks_but_not_formatting()
    {
        string Hash(string text) => DataSet.FromLog(Log(text)).ContentHash();
        string clean = Hash("u,y\n1,2.5\n0,4\n");

        Assert.Equal(clean, Hash("# log\r\nY;U\r\n2,50;1\r\n4e0;-0\r\n"));
        Assert.Equal(clean, DataSet.FromEpisodes(1, 1, [new(new[] { 1.0, 0 }, new[] { 2.5, 4 })]).ContentHash());
        Assert.NotEqual(clean, Hash("u,y\n1,2.5\n0,4.000000000000001\n"));
        Assert.NotEqual(clean, Hash("u,y\n1,2.5\nNaN,NaN\n0,4\n"));
    }

    [Fact]
    public void A_long_log_is_one_episode_with_every_value_read_exactly()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 20_000).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 30)))];
        string text = "t,u,y\n" + string.Concat(values.Select((y, k) => Invariant($"{k},{-y},{y:E21}\r\n")));

        Assert.Equal(
            DataSet.FromEpisodes(1, 1, [new(values.Select(y => -y).ToArray(), values)]).ContentHash(),
            DataSet.FromLog(Log(text) with { Time = "t" }).ContentHash());
    }

    [Fact]
    public void Joined_data_keep_their_episodes_and_warnings()
    {
        DataSet simulated = DataSet.FromEpisodes(1, 1, [new(new[] { 7.0 }, new[] { 8.0 })], noise: 0);
        DataSet joined = DataSet.Concat(DataSet.FromLog(Log("u,y\n1,2\n3,\n") with { Noise = 0.1 }), simulated);

        Assert.Equal(("1 2 | 7 8", 0.1, 1), (Samples(joined), joined.Noise, joined.GetWarnings().Count));
    }
}
