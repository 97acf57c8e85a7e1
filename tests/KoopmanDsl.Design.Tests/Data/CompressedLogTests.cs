using System.IO.Compression;
using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

public class CompressedLogTests : LogTest
{
    [Theory]
    [InlineData("clean.csv", "u", "y")]
    [InlineData("long-format.csv", "u", "y")]
    [InlineData("array.npy", "1", "2")]
    public void A_file_in_gzip_reads_as_itself(string file, string input, string output) => Assert.Equal(
        DataSet.FromLog(Reference("clean.csv")).ContentHash(),
        DataSet.FromLog(Log(Packed(File.ReadAllBytes(Repository.Reference($"logs/{file}"))), input, output)).ContentHash());

    [Fact]
    public void Members_follow_one_another_and_a_file_that_is_cut_off_is_refused()
    {
        byte[] bytes = Packed(Encoding.UTF8.GetBytes("u,y\n" + string.Concat(Enumerable.Range(0, 999).Select(k => $"{k},{k * k}\n"))));

        Assert.Equal(1000, Rows(DataSet.FromLog(Log([.. bytes, .. Packed([.. "1,2\n"u8])]))).Length);
        Assert.Contains("damaged or cut off", Refusal(Log(bytes[..(bytes.Length / 2)])).Message);
    }

    [Fact]
    public void What_unpacks_past_the_limit_is_refused_before_it_is_parsed()
    {
        // Each member is a megabyte of rows. All of them would be 16 GB, and the first row is faulty.
        byte[] member = Packed([.. Enumerable.Repeat("0,0\n"u8.ToArray(), 1 << 18).SelectMany(row => row)]);
        KoopmanException refusal = Refusal(Log([.. Packed([.. "u,y\n1,x\n"u8]), .. Enumerable.Repeat(member, 1 << 14).SelectMany(m => m)]));

        Assert.Equal(Fault.TooLarge, refusal.Fault);
        Assert.Contains("200 times its size", refusal.Message);
    }

    [Fact]
    public void A_MATLAB_variable_that_claims_too_much_is_refused()
    {
        using var element = new MemoryStream();
        using (var packer = new ZLibStream(element, CompressionLevel.Optimal))
        {
            packer.Write([14, 0, 0, 0, 0, 0, 0, 0x70]);
        }

        byte[] header = File.ReadAllBytes(Repository.Reference("logs/compressed.mat"))[..128], packed = element.ToArray();

        Assert.Equal(Fault.TooLarge, Refusal(Log([.. header, 15, 0, 0, 0, (byte)packed.Length, 0, 0, 0, .. packed])).Fault);
    }

    [Theory]
    [InlineData("log.txt")]
    [InlineData("run/log.csv", "run/", "__MACOSX/run/._log.csv", "README.txt")]
    public void A_zipped_table_reads_as_itself(string table, params string[] others)
    {
        var random = new Random(1);
        foreach (CompressionLevel level in Enum.GetValues<CompressionLevel>())
        {
            (double U, double Y)[] rows =
                [.. Enumerable.Range(0, random.Next(5, 9000)).Select(_ => (random.NextDouble(), random.NextDouble()))];
            string text = "u,y\n" + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.U},{row.Y}\n")));

            Assert.Equal(rows, Rows(DataSet.FromLog(Log(Zipped(level, [(table, text), .. others.Select(name => (name, ""))])))));
        }
    }

    [Fact]
    public void A_zip_archive_that_is_damaged_or_too_large_or_has_two_tables_is_refused()
    {
        const string Table = "u,y\n1,2\n3,4\n";
        byte[] bytes = Zipped(CompressionLevel.NoCompression, ("a.csv", Table));
        bytes[bytes.AsSpan().IndexOf("3,4"u8)] = (byte)'5';

        Assert.Contains("the checksum of 'a.csv' fails", Refusal(Log(bytes)).Message);
        Assert.Contains("Copy it again", Refusal(Log(bytes[..50])).Message);
        Assert.Contains("just one table", Refusal(Log(Zipped(CompressionLevel.Fastest, ("a.csv", Table), ("b.csv", Table)))).Message);
        Assert.Equal(Fault.TooLarge, Refusal(Log(Zipped(CompressionLevel.Optimal, ("a.csv", new('0', 65 << 20))))).Fault);
    }

    internal static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Zipped(CompressionLevel level, params (string Name, string Text)[] parts)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name, level).Open());
                writer.Write(text);
            }
        }

        return packed.ToArray();
    }
}
