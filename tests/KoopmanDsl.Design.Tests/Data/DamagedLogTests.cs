using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

public class DamagedLogTests : LogTest
{
    private static readonly byte[] Troublesome = Encoding.Latin1.GetBytes(",;\t |\"'\r\n#%-+.eE:0919uyt(\0\u00ff\u00fe");
    private static readonly byte[] AnyByte = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];

    [Theory]
    [InlineData("t,u,y,run\n0,0.5,1.25,a\n1,-2,3e-3,a\n2,\"1,234.5\",4,b\n3,1,NaN,b\n4,2,2,b\n")]
    [InlineData("# title\r\nt;u;y;run\r\ns;V;m;\r\n10:00:00;0,5;1,25;1\r\n10:00:01;2;3;1\r\n2024-01-01 10:00:02;4;5;1\r\n")]
    [InlineData("t u y run\n 0 0.5 1.25 1\n 1 -2 0.003 1\n 2 7 8 2\n")]
    [InlineData("workbook")]
    [InlineData("random")]
    public void Random_edits_give_finite_samples_or_a_clear_error(string start)
    {
        var random = new Random(1);
        (int read, int refused) = (0, 0);
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] original = start switch
            {
                "workbook" => Workbook.Of("t,u,y,run\n0,1,2,a\n1,3,4,a"),
                "random" => random.GetItems(trial % 2 == 0 ? Troublesome : AnyByte, random.Next(200)),
                _ => (trial % 5 == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(start),
            };
            LogOptions log = Log(Edited([.. original], random));
            LogOptions[] requests = [log, log with { Inputs = ["2"], Outputs = ["3"] }, log with { Time = "t", Episode = "run" }];
            try
            {
                Assert.All(
                    DataSet.FromLog(requests[trial % 3]).Read().SelectMany(chunk => chunk.Inputs.ToArray().Concat(chunk.Outputs.ToArray())),
                    value => Assert.True(double.IsFinite(value)));
                read++;
            }
            catch (KoopmanException refusal)
            {
                Assert.StartsWith("log.csv", refusal.Message);
                refused++;
            }
        }

        Assert.True(refused > 0 && (read > 0 || start == "random"), $"{read} were read and {refused} refused.");
    }

    private static byte[] Edited(List<byte> bytes, Random random)
    {
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), kind = random.Next(4);
            byte[] inserted = kind == 0 ? [] : random.GetItems(kind == 1 ? AnyByte : Troublesome, 1);
            bytes.RemoveRange(at, kind == 0 ? random.Next(Math.Min(12, bytes.Count - at + 1)) : kind == 3 ? 0 : 1);
            bytes.InsertRange(at, inserted);
        }

        return [.. bytes];
    }
}
