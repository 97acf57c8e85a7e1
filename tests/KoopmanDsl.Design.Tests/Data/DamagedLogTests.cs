using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

public class DamagedLogTests : LogTest
{
    private static readonly Dictionary<string, string> Texts = new()
    {
        ["JSON"] = """{"a": [[1, 2], [3, 4], [5, null]], "b": [[7, 8], [9, 10]]}""",
        ["Octave"] = "# Created by Octave\n# name: u\n# type: matrix\n# rows: 3\n# columns: 1\n 1\n 2\n 3\n\n"
            + "# name: y\n# type: matrix\n# rows: 1\n# columns: 3\n 4 5 6\n",
        ["CODESYS"] = "[key]; [value]\n0.Variable; u\n; 0; 1\n; 20; 2\n; 40; 3\n1.Variable; y\n; 0; 4\n; 20; 5\n; 40; 6\n",
        ["Klipper"] = "Stats 1.0: bed: t=1 u=2 head: t=3 y=4\nStats 2.0: bed: t=1 u=5 head: t=3 y=6\nStats 3.0: bed: t=1 u=7 head: y=8\n",
        ["Home Assistant"] = "entity_id,state,last_changed,y\nroom,heat,0,19\nroom,heat,60,20\nroom,heat,120,21\nu,off,0,\nu,on,70,\n",
        ["events"] = "u: 0.5 1\nu: 2.5 0\n0 20\n1 21\n2 22\n3 23\n",
    };

    private const int Trials = 150;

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

    [Theory]
    [InlineData("compressed.mat")]
    [InlineData("matrix.mat", "1", "3")]
    [InlineData("structure.mat")]
    [InlineData("version4.mat")]
    [InlineData("array.npy", "1", "2")]
    [InlineData("records.npy")]
    [InlineData("arrays.npz")]
    [InlineData("arduino-pairs.txt")]
    [InlineData("long-format.csv")]
    [InlineData("newest-first.csv")]
    [InlineData("two-digit-year.csv")]
    [InlineData("rigol.csv", "CH1", "CH2")]
    [InlineData("two-rates.csv")]
    [InlineData("gzip")]
    [InlineData("LabVIEW")]
    [InlineData("JSON", "1", "2")]
    [InlineData("Octave")]
    [InlineData("CODESYS")]
    [InlineData("Klipper")]
    [InlineData("Home Assistant")]
    [InlineData("events", "u", "2")]
    public void Random_edits_of_an_export_give_finite_samples_or_a_clear_error(string file, string input = "u", string output = "y")
    {
        const string Segment = "Channels\t2\nX0\t0\nDelta_X\t1\nX_Value\tu\ty\n0\t1\t2\n1\t3\t4\n";
        byte[] original = file == "gzip" ? CompressedLogTests.Packed([.. "t,u,y\n0,1,2\n1,3,4\n"u8])
            : file == "LabVIEW" ? Encoding.UTF8.GetBytes($"LabVIEW Measurement\n{Segment}{Segment}")
            : Texts.TryGetValue(file, out string? text) ? Encoding.UTF8.GetBytes(text)
            : [.. File.ReadAllBytes(Repository.Reference($"logs/{file}")).Take(file == "two-rates.csv" ? 300 : int.MaxValue)];
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            // Binary files get further with their length kept.
            byte[] bytes = trial % 2 == 0 ? Edited([.. original], random) : [.. original];
            bytes[random.Next(bytes.Length)] = random.GetItems(trial % 4 < 2 ? AnyByte : Troublesome, 1)[0];
            try
            {
                var data = DataSet.FromLog(Log(bytes, input, output) with { Resample = trial % 5 == 0, Every = trial % 7 == 0 ? 2 : 1 });
                Assert.All(Rows(data), row => Assert.True(double.IsFinite(row.U) && double.IsFinite(row.Y)));
            }
            catch (KoopmanException refusal)
            {
                Assert.StartsWith("log.csv", refusal.Message);
                Assert.DoesNotContain(refusal.Message, char.IsControl);
                refused++;
            }
        }

        Assert.InRange(refused, 1, Trials - 1);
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
