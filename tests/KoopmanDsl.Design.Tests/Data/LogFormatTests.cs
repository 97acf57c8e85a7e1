using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

public class LogFormatTests : LogTest
{
    private const string Clean = "0.5 1.25, -2 0.003, 1234.5 4";

    [Theory]
    [InlineData("u,y\n0.5,1.25\n-2,0.003\n1234.5,4")]
    [InlineData("u;y\r\n0,5;1,25\r\n-2;0,003\r\n1234,5;4\r\n")]
    [InlineData("u\ty\r0,5\t1,25\r-2\t3e-3\r1.234,5\t4\r")]
    [InlineData("   u      y\n  0.5 \t1.25\t\n -2   3.0D-03\n1234.5   4\n")]
    [InlineData("u|y\n+.5|1.25\n−2|0.003\n1'234.5|4.\n")]
    [InlineData("\"U\", \"Y\",\n\"0,5\",\"1,25\",\n\"-2\",\"0,003\",\n\"1 234,5\",4,\n")]
    [InlineData("y,note,u\n1.25,\"a, \"\"b\"\"\nc\",0.5\n0.003,5\" pipe,-2\n4,,\"1,234.5\"\n")]
    [InlineData("Rig 4, 5\" valve\nsignals,u,y\nrate,100\n\ntime,u,y\ns,V,°C\n2024-01-01 10:00,0.5,1.25\n10:01,-2,0.003\nx,1234.5,4\n")]
    [InlineData("# saved by numpy\n# u y\n0.5 1.25\n# a remark\n-2 0.003\n\n\n1234.5 4\n")]
    [InlineData("sep=;\nu (V);y [mm]\n-;-\n0.5;1.25\n-2;0.003\n1234.5;4\n;\n;\n")]
    [InlineData("t (s)  u (V)  y (m)\n0 0.5 1.25\n1 -2 0.003\n2 1234.5 4\n")]
    [InlineData(",u,y,Ts\n0,0.5,1.25,4\n1,-2,0.003,\n2,1234.5,4\n")]
    public void Every_way_to_save_a_log_gives_the_clean_result(string text)
    {
        DataSet data = DataSet.FromLog(Log(text));

        Assert.Equal(Clean, Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("0.5,1.25\n-2,0.003\n1234.5,4")]
    [InlineData("0,5;1,25\n-2;0,003\n1234,5;4")]
    [InlineData("0,5 1,25\n-2 0,003\n1234,5 4")]
    [InlineData("\t0.5\t1.25\n\t-2\t0.003\n\t1234.5\t4")]
    [InlineData("Run 2 of 3\n1000\n0.5 1.25\n-2 0.003\n1234.5 4")]
    [InlineData("a,b\nV,m\n0.5,1.25\n-2,0.003\n1234.5,4")]
    [InlineData("t,1,2\n7,0.5,1.25\n8,-2,0.003\n9,1234.5,4")]
    public void Columns_can_be_numbers_with_or_without_a_header(string text) =>
        Assert.Equal(Clean, Samples(DataSet.FromLog(Log(text, "1", "2"))));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(1252, false)]
    public void The_encoding_is_found(int codePage, bool hasMark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("€,Höhe\n0.5,1.25\n-2,0.003\n1234.5,4\n")];

        Assert.Equal(Clean, Samples(DataSet.FromLog(Log(bytes, "€", "höhe"))));
    }

    [Fact]
    public void A_damaged_byte_in_an_unused_cell_does_no_harm()
    {
        byte[] bytes = [.. "é,y,note\n0.5,1.25,a"u8, 0xFF, .. "\n-2,0.003,the valve was closed by hand\n1234.5,4,b"u8, 0, .. "c\n"u8];

        Assert.Equal(Clean, Samples(DataSet.FromLog(Log(bytes, "é"))));
    }

    [Fact]
    public void A_workbook_is_read_from_the_first_sheet_that_has_the_columns()
    {
        DataSet data = DataSet.FromLog(Log(Workbook.Of("Notes", "Title\n\n,u,y\n,0.5,1.25\n,-2,3E-3\n,1234.5,4\n,,7\n,8,9", "u,y\n1,2")));

        Assert.Equal($"{Clean} | 8 9", Samples(data));
        Assert.Collection(
            data.GetWarnings(),
            other => Assert.Contains("'Sheet3' has the columns too", other.Message),
            gap => Assert.Contains("line 7, column 2", gap.Message));
    }

    [Theory]
    [InlineData("u,y\n1,2\n3,oops\n5,6", Fault.UnreadableLog, "log.csv, line 3, column 2 ('y'): 'oops' is no number")]
    [InlineData("u,y\n1,2\nmotor stalled\n5,6", Fault.UnreadableLog, "line 3, column 1")]
    [InlineData("u,y\n1,2\n3,4.5.6\n", Fault.UnreadableLog, "'4.5.6' is no number")]
    [InlineData("u,y\n1 V,2 m\n3 V,4 m\n5 V,6 m\n7 V,8 m\n", Fault.UnreadableLog, " V' is no number")]
    [InlineData("u,y\n1,2\n3,4-5\n", Fault.UnreadableLog, "'4-5' is no number")]
    [InlineData("n,u,y\n\"a\r\nb\",1,2\nc,3,4 V\n", Fault.UnreadableLog, "line 4, column 3")]
    [InlineData("u,y\n1,5,2,5\n3,5,4,5\n", Fault.UnreadableLog, "line 2, column 3: the row has more cells")]
    [InlineData("u\ty\n1,234\t2\n5,678\t3\n", Fault.UnreadableLog, "line 2, column 1 ('u'): '1,234' can hold a decimal mark or a")]
    [InlineData("u;y\n0,5;1.234\n", Fault.UnreadableLog, "'1.234' can hold a decimal mark")]
    [InlineData("u,y\n1,2\n3,\"4\n5,6\n", Fault.UnreadableLog, "line 3: a quote opens")]
    [InlineData("u,y,y\n1,2,3\n", Fault.UnreadableLog, "columns 2 and 3 both answer to 'y'")]
    [InlineData("wall time u y\n1 2 3\n4 5 6\n", Fault.UnreadableLog, "the header has 4 names, but the rows have 3 cells")]
    [InlineData("u;z\n1,5;2\n", Fault.MissingColumn, "no column 'y'. Choose among 'u', 'z'.")]
    [InlineData("1,2\n3,4\n", Fault.MissingColumn, "has no header")]
    [InlineData("", Fault.UnreadableLog, "is empty")]
    [InlineData("\u0001\0\0\u0002binary", Fault.UnreadableLog, "neither text nor a workbook")]
    public void What_is_ambiguous_or_wrong_is_refused_with_its_place(string text, Fault fault, string words)
    {
        KoopmanException refusal = Refusal(Log(text));

        Assert.Contains(words, refusal.Message);
        Assert.Equal(fault, refusal.Fault);
    }

    [Fact]
    public void Lines_and_rows_past_the_limits_are_refused()
    {
        Assert.Contains("line 3: the line is longer than the limit", Refusal(Log($"u,y\n1,2\n{new string('1', 3_000_000)}")).Message);
        Assert.Contains("more than the limit of 16384", Refusal(Log($"u,y{new string(',', 20_000)}\n1,2")).Message);
    }

    [SkippableTheory]
    [InlineData("silverbox.csv", "V1", "V2", 131_072, 0.0057756, 0.0093978)]
    [InlineData("cascaded-tanks.csv", "uVal", "yVal", 1024, 0.97619, 4.9728)]
    [InlineData("dryer.dat", "1", "2", 1000, 6.41, 4.7660989)]
    [InlineData("tclab-mimo.txt", "Heater 2", "temperature 2", 201, 0, 19.71)]
    [InlineData("qube-train.csv", "plant_input", "target_alpha", 10_000, -10, 0)]
    [InlineData("qube-test.csv", "feedforward", "theta", 10_000, 0, 0.0889708856973671913)]
    public void The_measured_logs_load_unchanged(string file, string input, string output, int rows, double firstInput, double firstOutput)
    {
        string time = file.StartsWith("qube", StringComparison.Ordinal) ? "t" : file == "tclab-mimo.txt" ? "Time" : null;
        DataSet data = DataSet.FromLog(new(Repository.Shared($"data/{file}"), [input], [output]) { Time = time });

        Assert.Equal((firstInput, firstOutput), data.Read().Select(chunk => (chunk.Inputs.Span[0], chunk.Outputs.Span[0])).First());
        Assert.Equal(rows, data.Read().Sum(chunk => chunk.Outputs.Length));
        Assert.Empty(data.GetWarnings());
    }
}
