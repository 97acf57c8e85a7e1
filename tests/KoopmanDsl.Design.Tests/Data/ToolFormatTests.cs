using System.IO.Compression;
using System.Text;
using KoopmanDsl.Logs.Episodes;
using static System.FormattableString;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Simulated logs in the forms that NumPy, LabVIEW, Octave, CODESYS, Klipper and Home Assistant write.</summary>
public class ToolFormatTests : LogTest
{
    [Theory]
    [InlineData("apostrophe.npy", "u", "y")]
    [InlineData("degrees.npy", "u", "T (°C)")]
    [InlineData("slash.npz", "flow (ml/s)", "y")]
    [InlineData("swapped.lvm", "u", "y")]
    [InlineData("special.lvm", "u", "y")]
    [InlineData("octave-text.mat", "u", "y")]
    public void It_has_the_samples_of_the_plain_table(string file, string input, string output)
    {
        var data = DataSet.FromLog(Format(file, input, output));

        Assert.Equal(Samples(DataSet.FromLog(Format("clean.csv", "u", "y"))), Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("minutes.npz", "u", "y", "time", 60)]
    [InlineData("durations.xlsx", "u", "y", "time", 10)]
    [InlineData("octave-text.mat", "u", "y", "t", 10)]
    [InlineData("plc-trace.trace.csv", "Pump.Command", "Pump.Flow", null, 0.02)]
    [InlineData("printer-stats.log", "extruder.pwm", "extruder.temp", null, 1)]
    public void Its_time_has_its_unit(string file, string input, string output, string? time, double seconds) =>
        Assert.Equal(seconds, new Log(Format(file, input, output) with { Time = time }, [file]).FoundSampleTime(default));

    [Theory]
    [InlineData(60)]
    [InlineData(24)]
    [InlineData(1200)]
    public void Seconds_at_a_usual_rate_are_no_days(double rate)
    {
        LogOptions options = Log("t,u,y\n" + string.Concat(Enumerable.Range(0, 50).Select(k => Invariant($"{k / rate},{k % 3},{k}\n"))));

        Assert.Equal(1, rate * new Log(options, [options.Path]).FoundSampleTime(default)!.Value, tolerance: 1e-3);
    }

    [Theory]
    [InlineData("damaged.npz", "is damaged: the checksum of 'u.npy' fails")]
    [InlineData("cut.csv.gz", "damaged or cut off")]
    public void A_damaged_archive_is_refused(string file, string words) => Assert.Contains(words, Refusal(Format(file, "u", "y")).Message);

    [Theory]
    [InlineData("padded")]
    [InlineData("two members")]
    [InlineData("empty last member")]
    public void A_whole_gzip_file_is_read_however_it_ends(string kind)
    {
        static byte[] Packed(string text)
        {
            var bytes = new MemoryStream();
            using (var packer = new GZipStream(bytes, CompressionLevel.Optimal))
            {
                packer.Write(Encoding.UTF8.GetBytes(text));
            }

            return bytes.ToArray();
        }

        byte[] file = kind switch
        {
            "padded" => [.. Packed("u,y\n1,2\n3,4\n"), .. new byte[500]],
            "two members" => [.. Packed("u,y\n1,2\n"), .. Packed("3,4\n")],
            _ => [.. Packed("u,y\n1,2\n3,4\n"), 0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 3, 0, .. new byte[8]],
        };

        Assert.Equal("1 2, 3 4", Samples(DataSet.FromLog(Log(file))));
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("Delta_X\t0,25\t0,25\t\n", 0.25)]
    public void LabVIEW_without_times_is_read_by_number(string delta, double? seconds)
    {
        LogOptions options = Log(
            $"LabVIEW Measurement\t\nChannels\t2\t\t\nSamples\t2\t2\t\n{delta}X_Value\tu\ty\tComment\n\t4\t1\n\t3\t2\n", "2", "3");

        Assert.Equal("4 1, 3 2", Samples(DataSet.FromLog(options)));
        Assert.Equal(seconds, new Log(options, [options.Path]).FoundSampleTime(default));
    }

    [Fact]
    public void A_name_that_two_groups_have_must_be_qualified()
    {
        Assert.StartsWith("0.135 180, 0.135 180.1", Samples(DataSet.FromLog(Format("printer-stats.log", "extruder.pwm", "extruder.temp"))));
        Assert.EndsWith(
            "both answer to 'temp'. Choose among 'heater_bed.temp', 'extruder.temp'.",
            Refusal(Format("printer-stats.log", "extruder.pwm", "temp")).Message);
        Assert.EndsWith("Choose among '1.y', '2.y'.", Refusal(Log("u=1 y=2 y=3\nu=4 y=5 y=6\n")).Message);
        Assert.Equal("1 3, 4 6", Samples(DataSet.FromLog(Log("u=1 y=2 y=3\nu=4 y=5 y=6\n", "u", "2.y"))));
        Assert.Equal("1 2, 4 5", Samples(DataSet.FromLog(Log("INFO: u=1 y=2\nINFO: u=4 y=5\n"))));
    }

    [Fact]
    public void Attributes_are_joined_to_tags()
    {
        LogOptions plain = Format("../cases/home-history.csv", "switch.heater", "sensor.room_temperature");
        (double U, double Y)[] expected = Rows(DataSet.FromLog(plain with { SampleTime = 120 }));
        (double U, double Y)[] rows =
            Rows(DataSet.FromLog(Format("home-climate.csv", "switch.heater", "current_temperature") with { SampleTime = 120 }));

        Assert.InRange(rows.Length - expected.Length, -5, 5);
        Assert.All(rows.Zip(expected), pair => Assert.Equal(pair.Second.U, pair.First.U, tolerance: 0.02));
        Assert.All(rows.Zip(expected), pair => Assert.Equal(pair.Second.Y, pair.First.Y, tolerance: 0.1));
    }

    [Theory]
    [InlineData("entity_id;state;last_changed;y\nroom;heat;0;19\nroom;heat;60;20\nroom;heat;120;21\nu;off;0;\nu;on;60;\nTotal;;;60\n")]
    [InlineData("\"Y\",\"LAST_CHANGED\",\"STATE\",\"ENTITY_ID\"\n19,0,heat,room\n20,60,heat,room\n21,120,heat,room\n,0,0,u\n,60,1,u\n")]
    [InlineData("[key],[value]\n0.Variable,u\n,0,0\n,20,1\n,40,1\n1.Variable,y\n,0,19\n,20,20\n,40,21\n")]
    [InlineData("u: 0 0\ru: 1 1\r0 19\r1 20\r2 21\r", "2")]
    public void A_file_that_another_program_has_saved_again_is_the_same(string text, string output = "y") =>
        Assert.Equal("0 19, 1 20, 1 21", Samples(DataSet.FromLog(Log(text, "u", output))));

    [Fact]
    public void Events_are_joined_to_readings()
    {
        (double U, double Y)[] rows = Rows(DataSet.FromLog(Format("events-then-readings.txt", "pwm", "2") with { Time = "1" }));
        (double U, double Y)[] plain = Rows(DataSet.FromLog(Format("../cases/heat-and-cool.csv", "pwm", "temp")));

        // Before the first event the input is not known.
        Assert.Equal(plain.SkipWhile(row => row.U == 0), rows);
    }

    [Fact]
    public void Rows_past_the_end_of_joined_signals_are_refused_with_a_stride_too() => Assert.Contains(
        "lie past the end",
        Refusal(Format("plc-trace.trace.csv", "Pump.Command", "Pump.Flow") with { Rows = "99999:", Every = 3 }).Message);

    [Fact]
    public void Each_array_of_rows_is_an_episode()
    {
        var data = DataSet.FromLog(Format("arrays-of-rows.json", "2", "3") with { Time = "1" });

        Assert.Equal([700, 700, 176, 175], data.Read().Select(chunk => chunk.Outputs.Length));
        Assert.Empty(data.GetWarnings());
    }

    [Fact]
    public void A_step_test_that_begins_with_two_rows_of_one_stamp_keeps_its_step()
    {
        var data = DataSet.FromLog(Log("t,u,y\n0,0,20\n0,50,20\n1,50,21\n2,50,22\n3,50,23\n4,50,24\n") with { Time = "t" });

        Assert.Equal("0 20, 50 20, 50 21, 50 22, 50 23, 50 24", Samples(data));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("arrays")]
    [InlineData("objects")]
    [InlineData("octave")]
    [InlineData("trace")]
    [InlineData("statistics")]
    [InlineData("history")]
    [InlineData("events")]
    public void Random_samples_come_back_as_they_were_written(string kind)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double Next() => Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(1, 3)), random.Next(1, 6));
            (double U, double Y)[] rows = [.. Enumerable.Range(0, seed == 0 ? 3000 : random.Next(5, 60)).Select(_ => (Next(), Next()))];
            string text = Written(kind, rows, isOtherWay: seed % 2 == 1).ReplaceLineEndings(seed % 3 == 0 ? "\r\n" : "\n");
            LogOptions options = Log(text, kind == "arrays" ? "1" : "u", kind is "arrays" or "events" ? "2" : "y");

            Assert.Equal(rows, Rows(DataSet.FromLog(options with { Missing = "" })));
        }
    }

    [Theory]
    [InlineData("[[1,2],[3,null],[5,6],[7,8]]", "1 2 | 5 6, 7 8")]
    [InlineData("[[1,2],[3,4],[5,6", "1 2, 3 4")]
    [InlineData("""{"a":[[1,2],[3,4]],"note":[9,9],"b":[[5,6]]}""", "1 2, 3 4 | 5 6")]
    public void A_null_is_a_gap_and_a_cut_row_is_left_out(string text, string samples) =>
        Assert.Equal(samples, Samples(DataSet.FromLog(Log(text, "1", "2"))));

    [Theory]
    [InlineData("// saved today\n[{\"u\":1,\"y\":2},{\"u\":3,\"y\":4}]", "1 2, 3 4")]
    [InlineData("""{"schema":{"fields":[{"name":"u"},{"name":"y"}]},"data":[{"u":1,"y":2},{"u":3,"y":4}]}""", "1 2, 3 4")]
    [InlineData("{\"fields\":[\n{\"name\":\"u\"},\n{\"name\":\"y\"}\n],\"a\":[\n{\"u\":1,\"y\":2},\n{\"u\":3,\"y\":4}\n]}", "1 2, 3 4")]
    [InlineData("[[\n{\"u\":1,\"y\":2},\n{\"u\":3,\"y\":4}\n],\n[\n{\n\"u\":5,\n\"y\":6\n}\n]]\n", "1 2, 3 4 | 5 6")]
    [InlineData("# name: u\n# type: matrix\n# rows: 1\n# columns: 2\n 1 3\n# name: y\n# rows: 2\n# columns: 1\n 2\n 4\n", "1 2, 3 4")]
    public void What_surrounds_the_rows_changes_nothing_in_any_encoding(string text, string samples) => Assert.All(
        [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode],
        encoding => Assert.Equal(samples, Samples(DataSet.FromLog(Log([.. encoding.Preamble, .. encoding.GetBytes(text)])))));

    [Theory]
    [InlineData("""{"u":[1,3],"y":[2,4]}""")]
    [InlineData("""{"u":{"0":1,"1":3},"y":{"0":2,"1":4}}""")]
    public void JSON_of_columns_is_refused_with_its_cure(string text) => Assert.Contains("an array of rows", Refusal(Log(text)).Message);

    [Fact]
    public void Faulty_JSON_is_refused_with_its_row() =>
        Assert.Contains("is no valid JSON after row 2", Refusal(Log("[[1,2],[3,4],[5,NaN],[7,8]]", "1", "2")).Message);

    private static LogOptions Format(string file, string input, string output) =>
        new(file, [input], [output]) { BaseFolder = Repository.Reference("formats") };

    private static string Written(string kind, (double U, double Y)[] rows, bool isOtherWay)
    {
        string Each(string separator, Func<(double U, double Y), int, FormattableString> row) =>
            string.Join(separator, rows.Select((values, k) => Invariant(row(values, k))));
        string Vector(string name, Func<(double U, double Y), double> value) => $"# name: {name}\n# type: matrix\n"
            + (isOtherWay ? Invariant($"# rows: 1\n# columns: {rows.Length}\n") : Invariant($"# rows: {rows.Length}\n# columns: 1\n"))
            + Each(isOtherWay ? "" : "\n", (row, _) => $" {value(row)}") + "\n\n\n";
        return kind switch
        {
            "arrays" => $"[{Each(isOtherWay ? ",\n" : ",", (row, _) => $"[{row.U}, {row.Y}]")}]",
            "objects" when isOtherWay => $"[{Each(", ", (row, _) => $"{{\"y\":{row.Y},\"ok\":true,\"u\":{row.U}}}")}]",
            "objects" => $"{{\"log\":[{Each(",", (row, _) => $"{{\"u\":{row.U},\"y\":{row.Y}}}")}]}}",
            "octave" => $"# Created by Octave 9\n# name: n\n# type: scalar\n3\n\n{Vector("y", row => row.Y)}{Vector("u", row => row.U)}",
            "trace" => $"[key]; [value]\nName; Trace\n0.Variable; u\n0.Data; \n{Each("", (row, k) => $"; {10 * k}; {row.U}\n")}"
                + $"1.Variable; y\n1.Data; \n{Each("", (row, k) => $"; {10 * k}; {row.Y}\n")}",
            "history" => $"entity_id,state,last_changed,y\n{Each("", (row, k) => $"room,heat,{60 * k},{row.Y}\n")}"
                + Each("", (row, k) => $"u,{row.U},{60 * k},\n"),
            "events" => Each("", (row, k) => $"u: {k} {row.U}\n") + Each("", (row, k) => $"{k} {row.Y}\n"),
            _ => Each("", (row, k) => $"Stats {k}.0: gcodein=0 bed: temp=1 u={row.U} head: temp=2 y={row.Y}\n"),
        };
    }
}
