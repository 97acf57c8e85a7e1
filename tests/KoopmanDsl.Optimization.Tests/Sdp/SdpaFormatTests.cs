using System.Globalization;
using System.Text;
using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Optimization.Tests.Sdp;

public sealed class SdpaFormatTests
{
    private const string Plain = "2\n2\n2 -2\n1 0.25\n0 1 1 2 -1.5\n1 1 1 1 1\n1 1 2 2 1\n2 2 2 2 0.001\n";

    private const string Decorated = """
        "A title, with 3 numbers: 1 2
        * größer
          2 = mDIM
          2=nBLOCK

        (2, -2) = bLOCKsTRUCT
        {+1.0,
         2.5D-1} the costs
        0,1,2,1,-1.5 * below the diagonal
        1	1	1	1	1.
        # between entries
        1 1 2.0 2 1e0
        0 1 1 2 -1.5
        {2, 2, 2, 2, .1d-2}
        """;

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("latin1", false, "\r")]
    public void A_file_as_people_write_it_equals_the_plain_one(string name, bool marked, string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Decorated.ReplaceLineEndings(lineEnd))];

        Assert.Equal(Plain, Write(SdpaReader.Read(new MemoryStream(bytes), "test")));
    }

    [Fact]
    public void A_dash_may_start_a_remark()
    {
        SdpProblem problem =
            Problems.Parse("1 - number of variables\n1 - number of blocks\n2\n1\n0 1 1 2 -1.5\n1 1 1 1 1\n1 1 2 2 1 - last\n");

        Assert.Equal(1.5, new InteriorPointSolver().Solve(problem, new SdpSettings(), default).Objective, tolerance: 1e-6);
    }

    [Fact]
    public void A_long_file_is_read_in_the_memory_that_it_is_given_or_refused_before_that_is_full()
    {
        const int Entries = 40_000;
        byte[] bytes = Encoding.UTF8.GetBytes(
            $"1\r\n1\r\n-{Entries}\r\n1\r\n" + string.Concat(Enumerable.Range(1, Entries).Select(row => $"1 1 {row} {row} 1\r\n")));
        long before = GC.GetAllocatedBytesForCurrentThread();
        SdpTooLargeException refusal = Assert.Throws<SdpTooLargeException>(() => SdpaReader.Read(new MemoryStream(bytes), "test", 4e6));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4e6);
        Assert.StartsWith("test is too large", refusal.Message);
        Assert.Equal(Entries, SdpaReader.Read(new MemoryStream(bytes), "test", 12e6).Entries.Count);
        var faulty = new MemoryStream([.. bytes, .. "x"u8]);
        Assert.Contains($"{Entries + 5}", Assert.Throws<SdpFormatException>(() => SdpaReader.Read(faulty, "test")).Message);
    }

    [Fact]
    public void A_typeset_minus_is_a_minus() => Assert.Equal(Plain, Write(Problems.Parse(Plain.Replace('-', '−'))));

    [Theory]
    [InlineData("", 1, "ends before the number of variables")]
    [InlineData("two\n", 1, "found 'two'")]
    [InlineData("1 1\n", 1, "only number")]
    [InlineData("2000000000\n1\n2\n1 2\n", 4, "after 2 of the 2000000000 costs")]
    [InlineData("1\n1\n0\n", 3, "block size is 0")]
    [InlineData("1\n1\n2 2\n", 3, "block sizes do not end")]
    [InlineData("1\n1\n2\n0,5\n", 4, "point, not a comma")]
    [InlineData("1\n1\n2\n1\n", 4, "before its first entry")]
    [InlineData("1\n1\n2\n1\n\n2 1 1 1 1", 6, "matrix must be a whole number from 0 to 1")]
    [InlineData("1\n1\n2\n1\n1 0 1 1 1", 5, "block must be")]
    [InlineData("1\n1\n2\n1\n1 1 1.5 1 1", 5, "row must be")]
    [InlineData("1\n1\n2\n1\n1 1 1 3 1", 5, "column must be")]
    [InlineData("1\n1\n2\n1\n1 1 1 1", 5, "ends before an entry's value")]
    [InlineData("1\n1\n2\n1\n1 1 1 1 1,5", 5, "point, not a comma")]
    [InlineData("1\n1\n2\n1\n1 1 1 1 NaN", 5, "finite")]
    [InlineData("1\n1\n2\n1\n1 1 1 1 1e999", 5, "finite")]
    [InlineData("1\n1\n-2\n1\n1 1 1 2 1", 5, "off the diagonal")]
    [InlineData("1\n1\n2\n1\n1 1 1 1 1\n1 1 1 1 1", 6, "already given on line 5")]
    [InlineData("1\n1\n2\n1\n1 1 1 2 1\n1 1 2 1 2", 6, "mirror image on line 5")]
    public void An_error_names_the_file_the_line_and_the_cause(string text, int line, string cause)
    {
        var fault = Assert.Throws<SdpFormatException>(() => Problems.Parse(text));

        Assert.StartsWith($"test.dat-s, line {line}: ", fault.Message);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void Written_numbers_read_back_exactly_in_any_culture()
    {
        SdpProblem problem = Problems.Planted(3).Problem;
        CultureInfo before = CultureInfo.CurrentCulture, comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = comma;
        try
        {
            SdpProblem copy = Problems.Parse(Write(problem));

            Assert.Equal(problem.BlockSizes, copy.BlockSizes);
            Assert.Equal(problem.Cost, copy.Cost);
            Assert.Equal(CanonicalEntries.Of(problem).ToArray(), copy.Entries);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Random_bytes_and_random_edits_give_a_problem_or_a_format_error_in_little_memory()
    {
        string[] insertions = ["", "", " ", "\n", "-", "0", "1", "2", "999999999", "e308", "e-320", ",", "\"", "\0", "D"];
        var random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < 5000; trial++)
        {
            string text = trial % 2 == 0 ? Plain : Decorated;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int place = random.Next(text.Length);
                text = text.Remove(place, random.Next(2)).Insert(place, insertions[random.Next(insertions.Length)]);
            }

            byte[] bytes = Encoding.UTF8.GetBytes(text);
            random.NextBytes(bytes.AsSpan(trial % 5 == 0 ? random.Next(2) * random.Next(bytes.Length) : bytes.Length));
            SdpProblem? problem = null;
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? fault = Record.Exception(() => problem = SdpaReader.Read(new MemoryStream(bytes), "test"));

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
            Assert.True(fault is null or SdpFormatException, $"{fault} for {text}");
            if (problem is not null && problem.BlockSizes.All(size => Math.Abs(size) < 100))
            {
                accepted++;
                Assert.Equal(problem.Cost.Length, new InteriorPointSolver().Solve(problem, new()).X.Length);
            }
        }

        Assert.InRange(accepted, 500, 4500);
    }

    private static string Write(SdpProblem problem)
    {
        using var writer = new StringWriter();
        SdpaWriter.Write(problem, writer);
        return writer.ToString();
    }
}
