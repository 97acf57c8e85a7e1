using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>What scopes, historians, robots and notebooks write. The binary files were written by NumPy and SciPy.</summary>
public class ExportedLogTests : LogTest
{
    private const string Clean = "4 0, 0 4, 8 2, 4 9, 0 8.5, 0 4.25, 8 2.125, 0 9.0625, 4 4.53125, 8 6.265625";
    private const string Gapped = "4 0, 0 4, 8 2, 4 9, 0 8.5 | 8 2.125, 0 9.0625, 4 4.53125, 8 6.265625";
    private const string Three = "4 0.5, 0 4.5, 8 2.5";
    private const string LabView =
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n";

    [Theory]
    [InlineData("clean.csv")]
    [InlineData("commented-row.csv")]
    [InlineData("long-format.csv")]
    [InlineData("rostopic.csv")]
    [InlineData("two-digit-year.csv")]
    [InlineData("arduino-pairs.txt")]
    [InlineData("newest-first.csv")]
    [InlineData("header-past-500.csv")]
    [InlineData("header-past-500.csv", "1", "2")]
    [InlineData("keysight.csv", "1", "2")]
    [InlineData("keysight.csv", "'1'", "#3")]
    [InlineData("pandas-default-names.csv", "2", "3")]
    [InlineData("pandas-default-names.csv", "0", "1")]
    [InlineData("rigol.csv", "CH1", "CH2")]
    [InlineData("rigol.csv", "2", "3")]
    [InlineData("strict.xlsx")]
    [InlineData("col-without-width.xlsx")]
    [InlineData("compressed.mat")]
    [InlineData("version4.mat")]
    [InlineData("structure.mat", "run.signals.u", "y")]
    [InlineData("matrix.mat", "cells{1}", "wide(3,:)")]
    [InlineData("matrix.mat", "2", "3")]
    [InlineData("array.npy", "1", "2")]
    [InlineData("fortran-big-endian.npy", "2", "3")]
    [InlineData("records.npy")]
    [InlineData("arrays.npz")]
    public void An_export_reads_as_the_clean_table(string file, string input = "u", string output = "y")
    {
        DataSet data = DataSet.FromLog(Reference(file, input, output));

        Assert.Equal(Clean, Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("tab-bad-cell.tsv", "3", "4")]
    [InlineData("short-row.csv")]
    [InlineData("overload.csv")]
    [InlineData("pi-bad.csv")]
    public void A_bad_row_is_a_gap_with_its_line(string file, string input = "u", string output = "y")
    {
        DataSet data = DataSet.FromLog(Reference(file, input, output));

        Assert.Equal(Gapped, Samples(data));
        Assert.StartsWith($"{file}, line 7", Only(data, WarningKind.Gap));
    }

    [Fact]
    public void Booleans_late_decimal_commas_and_a_cut_row_are_read_rightly()
    {
        DataSet cut = DataSet.FromLog(Reference("cut-last-row.csv"));

        Assert.StartsWith("1 0, 0 4, 0 2, 1 9", Samples(DataSet.FromLog(Reference("boolean.csv"))));
        Assert.EndsWith(
            "0 0, 4 0, 0 4, 8 2, 4 9, 0 8.5, 0 4.25, 8 2.125, 0 9.062, 4 4.531, 8 6.266",
            Samples(DataSet.FromLog(Reference("late-decimal-comma.csv"))));
        Assert.EndsWith("0 19.0625, 4 14.53125", Samples(cut));
        Assert.Contains("line 11", Only(cut, WarningKind.Gap));
    }

    [Theory]
    [InlineData("Model,MSO54\nSample Interval,4e-3\nVertical Scale,0.5,0.5\n\nTIME,u,y\n-4e-3,4,0.5\n0,0,4.5\n4e-3,8,2.5\n")]
    [InlineData("Record Length,Analog:3\nSource,u,y\nSecond,Volt,Volt\n-0.1,4,0.5\n0,0,4.5\n0.1,8,2.5\n")]
    [InlineData("Record Length,3,,0,4,0.5,\nSource,CH1,,1,0,4.5,\n,,,2,8,2.5,\n", "5", "6")]
    [InlineData("0,1\n4.0,0.5\n0.0,4.5\n8.0,2.5\n", "1", "2")]
    [InlineData("0,1,2\n0.1,4.0,0.5\n0.2,0.0,4.5\n0.3,8.0,2.5\n", "2", "3")]
    [InlineData("/arm/effort,% open\n4,0.5\n0,4.5\n8,2.5\n", "/arm/effort", "% open")]
    [InlineData("run,u,y\n#1,4,0.5\n#2,0,4.5\n#3,8,2.5\n")]
    [InlineData("t,u,y\n0,4,0.5\n//1,9,9\n%1,9,9\n1,0,4.5\n2,8,2.5\n")]
    [InlineData("10:00:00.100 -> u,y\n10:00:01.100 -> 4,0.5\n10:00:02.100 -> 0,4.5\n10:00:03.100 -> 8,2.5\n")]
    [InlineData("Booting v1.2\r\nu=4 y=0.5\r\nu=0 y=4.5\r\nu=8 y=2.5\r\n")]
    [InlineData(
        "Pump duty: 4 %\tWater temp: 0.5 °C\nPump duty: 0 %\tWater temp: 4.5 °C\nPump duty: 8%\tWater temp: 2.5°C\n", "pump duty",
        "Water temp")]
    [InlineData(">u:4\n>y:0.5\n>u:0\n>y:4.5\n>u:8\n>y:2.5\n")]
    [InlineData("u: 4\ny: 0.5\n---\nu: 0\ny: 4.5\n---\nu: 8\ny: 2.5\n---\n")]
    [InlineData("{\"u\": 4, \"y\": 0.5}\n{\"y\": 4.5, \"u\": 0}\n{\"u\": 8, \"y\": 2.5}\n")]
    [InlineData(
        "y,20-Mar-24 10:00:02,2.5\ny,20-Mar-24 10:00:01,4.5\ny,20-Mar-24 10:00:00,0.5\nu,20-Mar-24 10:00:02,8\n"
        + "u,20-Mar-24 10:00:01,0\nu,20-Mar-24 10:00:00,4\n")]
    [InlineData(
        "t_stamp,tagpath,intvalue,floatvalue\n1709546400000,[a]b/u,4,\n1709546400003,[a]b/y,,0.5\n1709546401000,[a]b/u,0,\n"
        + "1709546401002,[a]b/y,,4.5\n1709546401500,[a]mode,Auto,\n1709546402000,[a]b/u,8,\n1709546402000,[a]b/y,,2.5\n")]
    [InlineData(
        "Date;Time;Name;Value\n01.02.24;23:59:59;u;4\n01.02.24;23:59:59;y;0,5\n02.02.24;00:00:00;u;0\n02.02.24;00:00:00;y;4,5\n"
        + "02.02.24;00:00:01;u;8\n02.02.24;00:00:01;y;2,5\n")]
    [InlineData(
        LabView + "\t\nChannels\t2\t\t\nSamples\t3\t3\t\n***End_of_Header***\t\t\t\nX_Value\tu\ty\tComment\n\t4,000\t0,500\tstart\n"
        + "\t0,000\t4,500\n\t8,000\t2,500\n")]
    public void What_instruments_write_gives_the_clean_result(string text, string input = "u", string output = "y")
    {
        DataSet data = DataSet.FromLog(Log(text, input, output));

        Assert.Equal(Three, Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("1,0", Three)]
    [InlineData("0,0", "4 0.5, 0 4.5 | 8 2.5")]
    public void A_segment_of_LabVIEW_starts_an_episode_unless_it_follows_on(string secondStart, string samples)
    {
        static string Segment(string start) =>
            $"\t\nChannels\t2\t\t\nSamples\t2\t2\t\nX0\t{start}\t{start}\t\nDelta_X\t0,5\t0,5\t\n"
            + "***End_of_Header***\t\nX_Value\tu\ty\tComment\n";
        DataSet data = DataSet.FromLog(Log($"{LabView}{Segment("0,0")}\t4\t0,5\n\t0\t4,5\n{Segment(secondStart)}\t8\t2,5\n"));

        Assert.Equal(samples, Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("t,u,y\n0,1,2\n1,3,I/O Timeout\n2,5,6\n")]
    [InlineData("t,u,y\n0,1,2\n1,No Data,[-11059] No Good Data For Calculation\n2,5,6\n")]
    [InlineData("t,u,y\n0,1,2\n1,3,-OVER\n2,5,6\n")]
    [InlineData("t,u,y\n0,1,2\n1,3,9.91E+37\n2,5,6\n")]
    [InlineData("t,u,y\n0,1,2\n1,-3.4028235E+38,4\n2,5,6\n")]
    [InlineData("u,y,y.Quality\n1,2,192\n3,0,24\n5,6,192\n")]
    [InlineData("u,y,Quality\n1,2,Good\n3,0,Bad_Stale\n5,6,Good\n")]
    [InlineData("t,u,y,z,note\n0,1,2,7,a\n1,4,7,a\n2,5,6,7,a\n3,,,7,a\n4,,,7,a\n5,,,7,a\n", 2)]
    [InlineData("u:1,y:2\nu:3,y:nan\nu:5,y:6\n")]
    [InlineData("u:1,y:2\nu:3\nu:5,y:6\n")]
    [InlineData("Samples,2,2\nt,u,y\n0,1,2\nSamples,2,2\nt,u,y\n0,5,6\n")]
    [InlineData(
        "DateTime,TagName,Value,Quality\n10:00:00,u,1,0\n10:00:00,y,2,0\n10:00:01,u,3,0\n10:00:01,y,0,1\n10:00:02,u,5,0\n10:00:02,y,6,0\n")]
    public void A_reading_that_is_marked_as_bad_is_a_gap(string text, int gaps = 1)
    {
        DataSet data = DataSet.FromLog(Log(text));

        Assert.Equal("1 2 | 5 6", Samples(data));
        Assert.Equal(Enumerable.Repeat(WarningKind.Gap, gaps), data.GetWarnings().Select(warning => warning.Kind));
    }

    [Theory]
    [InlineData("Max,8,9\nStd. dev.,3.2,2.9\n")]
    [InlineData("\nKeskiarvo,3.1,5.2\nSumma 2,9,9\n")]
    [InlineData(",3.1,5.2\n")]
    [InlineData("Statistic,u,y\nWorst,1,1\n")]
    [InlineData("10,36,49.734375\n")]
    [InlineData("10,3.6,4.973\n11,8,9\n")]
    public void Statistics_below_the_samples_are_left_out_whatever_their_label(string footer)
    {
        DataSet data = DataSet.FromLog(Log(File.ReadAllText(Repository.Reference("logs/clean.csv")) + footer));

        Assert.Equal(Clean, Samples(data));
        Assert.NotEmpty(data.GetWarnings());
        Assert.All(data.GetWarnings(), warning => Assert.Equal(WarningKind.SkippedContent, warning.Kind));
    }

    [Fact]
    public void A_last_row_without_its_first_signal_is_a_gap() =>
        Assert.Contains("line 8, column 1", Only(DataSet.FromLog(Log("u,y\n1,2\n3,4\n5,6\n7,8\n9,1\n2,3\n,4\n")), WarningKind.Gap));

    [Fact]
    public void Runs_named_like_statistics_are_samples() => Assert.Equal(
        "1 2, 3 4 | 5 6, 7 8", Samples(DataSet.FromLog(Log("run,u,y\nmin,1,2\nmin,3,4\nmax,5,6\nmax,7,8\n") with { Episode = "run" })));

    [Fact]
    public void A_state_named_like_a_statistic_may_be_the_last() =>
        Assert.Equal("1 2, 3 4, 5 6", Samples(DataSet.FromLog(Log("mode,u,y\nmax,1,2\nauto,3,4\nmax,5,6\n"))));

    [Theory]
    [InlineData("15.250", "15.2", true)]
    [InlineData("15.25", "1", true)]
    [InlineData("1.525e-05", "1.525", true)]
    [InlineData("15.250", "15.125", false)]
    [InlineData("15", "16", false)]
    public void A_file_that_ends_inside_a_number_loses_that_row(string usual, string last, bool isCut)
    {
        DataSet data = DataSet.FromLog(Log($"u,y\n{string.Concat(Enumerable.Range(0, 6).Select(k => $"{k * k},{usual}\n"))}7,{last}"));

        Assert.Equal(isCut ? (6, 1) : (7, 0), (Rows(data).Length, data.GetWarnings().Count));
    }

    [Theory]
    [InlineData("{0},{1}", 40)]
    [InlineData("{1},{2}", 36)]
    public void Rows_that_are_often_short_are_samples_only_if_their_values_are_in_place(string shortRow, int samples)
    {
        string Row(int k) => string.Format(provider: null, k % 10 == 5 ? shortRow : "{0},{1},{2}", k, k * k % 7, 500 + k);

        Assert.Equal(samples, Rows(DataSet.FromLog(Log($"u,y,z\n{string.Join('\n', Enumerable.Range(0, 40).Select(Row))}\n"))).Length);
    }

    [Fact]
    public void A_column_that_ends_early_takes_no_samples_with_it()
    {
        DataSet data =
            DataSet.FromLog(Log($"u,y,z\n{string.Concat(Enumerable.Range(0, 700).Select(k => $"{k},{k}{(k < 600 ? ",1" : "")}\n"))}"));

        Assert.Equal(700, Rows(data).Length);
        Assert.Contains("line 602: the rows are shorter", Only(data, WarningKind.AmbiguousLog));
    }

    [Theory]
    [InlineData("keysight.csv", "2", "3", "read as the position of column 2, but is also the title of column 3")]
    [InlineData("long-format.csv", "3", "value", "mixes the signals that 'tag' names")]
    public void Where_two_readings_remain_it_says_so(string file, string input, string output, string words) =>
        Assert.Contains(words, Only(DataSet.FromLog(Reference(file, input, output)), WarningKind.AmbiguousLog));

    [Fact]
    public void A_hidden_sheet_gives_way_to_one_that_is_shown()
    {
        DataSet data = DataSet.FromLog(Log(Workbook.Of(Workbook.Hidden + "u,y\n9,9", "u,y\n1,2")));

        Assert.Equal("1 2", Samples(data));
        Assert.Contains("the hidden sheet 'Sheet1'", Only(data, WarningKind.SkippedContent));
    }

    [Fact]
    public void A_long_table_loses_no_first_row_to_its_header_and_takes_a_typeset_minus()
    {
        const string Rest = "y,10:00:00,2.5\nu,10:00:01,3\ny,10:00:01,−4\n";

        Assert.Equal("1 2.5, 3 -4", Samples(DataSet.FromLog(Log($"tag,time,value\nu,10:00:00,1\n{Rest}"))));
        Assert.Contains("line 2, column 3", Refusal(Log($"tag,time,value\nu,10:00:00,about 1\n{Rest}")).Message);
    }

    [Fact]
    public void A_switch_is_1_or_0_but_OFF_among_other_numbers_is_refused()
    {
        Assert.Equal("1 2, 0 4, 1 6", Samples(DataSet.FromLog(Log("u,y\nON,2\noff,4\n1,6\n"))));
        Assert.Contains("'OFF' is no number", Refusal(Log("u,y\n1,20.5\n3,OFF\n5,6\n")).Message);
        Assert.Equal("1 20.5 | 5 6", Samples(DataSet.FromLog(Log("u,y\n1,20.5\n3,OFF\n5,6\n") with { Missing = "off" })));
    }

    [Theory]
    [InlineData("\u0089HDF\r\n", "an HDF5 file, which the build and the koopman tool read, but a running app does not")]
    [InlineData("PAR1\u0015", "a Parquet file, which the build")]
    [InlineData("TDSm\u000E", "a LabVIEW TDMS file")]
    [InlineData("#ROSBAG V2.0\n", "a ROS bag")]
    [InlineData("\u0005\u0006\u00F1\u0013\u00A7\u0002", "a binary file")]
    public void Another_binary_file_is_named_as_such(string start, string words) =>
        Assert.Contains(words, Refusal(Log(Encoding.Latin1.GetBytes(start))).Message);

    [Theory]
    [InlineData("long-format.csv", "z", "a table of tags, and has no column 'z'. Choose among 'u', 'y'.")]
    [InlineData("compressed.mat", "z", "no column 'z'. Choose among 'u', 'y'.")]
    [InlineData("arduino-pairs.txt", "z", "no column 'z'. Choose among 'u', 'y', 'time'.")]
    [InlineData("matrix.mat", "cells{2}", "has 10 rows, but 'cells{2}' has 5")]
    public void A_wrong_name_is_answered_with_those_there_are(string file, string output, string words) =>
        Assert.Contains(words, Refusal(Reference(file, file == "matrix.mat" ? "1" : "u", output)).Message);
}
