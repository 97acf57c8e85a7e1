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

    internal static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }
}
