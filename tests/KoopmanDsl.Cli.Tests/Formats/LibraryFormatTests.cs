using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Design;
using KoopmanDsl.Formats;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;
using Parquet;
using Parquet.Schema;
using PureHDF;
using PureHDF.Filters;

namespace KoopmanDsl.Cli.Tests.Formats;

/// <summary>The reference files hold the first 80 rows of clean.csv, as pandas, PyArrow, h5py and hdf5storage write them.</summary>
public sealed class LibraryFormatTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public LibraryFormatTests() => LibraryFormats.Install();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("pandas.parquet", "u", "y")]
    [InlineData("nested.parquet", "loop.u", "y")]
    [InlineData("tags.parquet", "u", "y")]
    [InlineData("groups.h5", "/run/u", "y")]
    [InlineData("groups.h5", "tall(:,1)", "wide(2,:)")]
    [InlineData("groups.h5", "records/in", "out")]
    [InlineData("circle.h5", "u", "y")]
    [InlineData("pandas.h5", "u", "y")]
    [InlineData("version73.mat", "s.u", "y")]
    [InlineData("version73.mat", "m(:,1)", "c{2}")]
    public void It_has_the_samples_of_the_plain_table(string file, string input, string output)
    {
        var data = DataSet.FromLog(Reference(file, input, output));

        Assert.Equal(Rows(Reference("clean.csv") with { Rows = ":80" }), Rows(Reference(file, input, output)));
        Assert.Empty(data.GetWarnings());
    }

    [Theory]
    [InlineData("pandas.parquet", "__index_level_0__")]
    [InlineData("pandas.parquet", "elapsed")]
    [InlineData("nested.parquet", "span")]
    [InlineData("tags.parquet", null)]
    [InlineData("groups.h5", null)]
    [InlineData("pandas.h5", null)]
    [InlineData("version73.mat", null)]
    public void Its_time_has_its_unit(string file, string? time) =>
        Assert.Equal(10, new Log(Reference(file) with { Time = time }, [file]).FoundSampleTime(default));

    [Theory]
    [InlineData("nested.parquet", "holes", 1, 3)]
    [InlineData("groups.h5", "packed", 100.5, 101.5)]
    public void A_lost_value_is_a_gap(string file, string column, double before, double after)
    {
        Chunk[] episodes = [.. DataSet.FromLog(Reference(file, "u", column)).Read().Select(c => c with { Outputs = c.Outputs.ToArray() })];

        Assert.Equal([2, 77], episodes.Select(episode => episode.Outputs.Length));
        Assert.Equal((before, after), (episodes[0].Outputs.Span[1], episodes[1].Outputs.Span[0]));
    }

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("groups.h5")]
    public void A_Boolean_is_a_switch(string file) => Assert.Equal(
        Rows(Reference(file)).Select(row => row.U > 0 ? 1.0 : 0), Rows(Reference(file, "on")).Select(row => row.U));

    [Theory]
    [InlineData("version73.mat", "label")]
    [InlineData("version73.mat", "real")]
    [InlineData("groups.h5", "outside")]
    [InlineData("nested.parquet", "list")]
    public void What_is_no_series_of_numbers_in_the_file_is_no_column(string file, string column) =>
        Assert.Contains($"no column '{column}'", Refusal(Reference(file, "u", column)).Message);

    [Theory]
    [InlineData("parquet")]
    [InlineData("h5")]
    [InlineData("mat")]
    public async Task Random_samples_come_back_as_they_were_written(string kind)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double[] Column(int rows) =>
                [.. Enumerable.Range(0, rows).Select(_ => Math.Round(random.NextDouble() * 9, random.Next(1, 12)))];
            int count = seed < 3 ? 40_000 : random.Next(5, 1500);
            (double[] u, double[] y, string path) = (Column(count), Column(count), _folder.PathOf($"{seed}.{kind}"));
            LogOptions options = kind switch
            {
                "h5" => WriteHdf5(path, u, y, seed, random),
                "mat" => WriteMatlab(path, u, y, isMatrix: seed % 2 == 0),
                _ => await WriteParquet(path, u, y, seed, random),
            };

            Assert.True(u.Zip(y).SequenceEqual(Rows(options with { Missing = "" })), $"seed {seed}");
        }
    }

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("nested.parquet")]
    [InlineData("groups.h5")]
    [InlineData("version73.mat")]
    public void A_damaged_file_is_read_or_refused_and_one_that_is_cut_off_is_refused(string file)
    {
        (byte[] whole, var random, string path) =
            (File.ReadAllBytes(Repository.Reference($"formats/{file}")), new Random(1), _folder.PathOf(file));
        for (int trial = 0; trial < 25; trial++)
        {
            byte[] bytes = [.. whole];
            random.NextBytes(bytes.AsSpan(random.Next(4, bytes.Length - 8), 8));
            File.WriteAllBytes(path, bytes);

            Assert.True(Record.Exception(() => Rows(new(path, ["u"], ["y"]))) is null or KoopmanException, $"trial {trial}");
        }

        File.WriteAllBytes(path, whole[..(whole.Length / 3)]);
        Assert.Contains("copy it again", Refusal(new(path, ["u"], ["y"])).Message);
    }

    [Fact]
    public void A_page_whose_checksum_fails_is_refused()
    {
        (double U, double Y)[] rows = Rows(Reference("checksums.parquet"));
        byte[] bytes = File.ReadAllBytes(Repository.Reference("formats/checksums.parquet"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(rows[500].Y))] ^= 1;
        File.WriteAllBytes(_folder.PathOf("flipped.parquet"), bytes);

        Assert.Equal(Rows(Reference("clean.csv")), rows);
        Assert.Contains("checksum of a page of 'y' fails", Refusal(new(_folder.PathOf("flipped.parquet"), ["u"], ["y"])).Message);
    }

    [Fact]
    public async Task What_unpacks_past_the_limit_is_refused()
    {
        DataField<bool> u = new("u"), y = new("y");
        await using (FileStream stream = File.Create(_folder.PathOf("still.parquet")))
        {
            await using ParquetWriter writer =
                await ParquetWriter.CreateAsync(new(u, y), stream, new() { CompressionMethod = CompressionMethod.Gzip });
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<bool>(u, new bool[9_000_000]);
            await group.WriteAsync<bool>(y, new bool[9_000_000]);
        }

        Assert.Contains("unpacks past the limit", Refusal(new(_folder.PathOf("still.parquet"), ["u"], ["y"])).Message);
        Assert.Contains("unpacks past the limit", Refusal(Reference("endless.h5")).Message);
    }

    [Fact]
    public async Task The_tool_fits_one()
    {
        ToolRun run = await ToolRun.Of("fit", Repository.Reference("formats/pandas.parquet"), "--inputs u --outputs y --json");

        Assert.Equal((0, ""), (run.Code, run.Error));
    }

    private static LogOptions Reference(string file, string input = "u", string output = "y") =>
        new(file, [input], [output]) { BaseFolder = Repository.Reference("formats") };

    private static (double U, double Y)[] Rows(LogOptions options) =>
        [.. DataSet.FromLog(options).Read().SelectMany(chunk => chunk.Inputs.ToArray().Zip(chunk.Outputs.ToArray()))];

    private static KoopmanException Refusal(LogOptions options) => Assert.Throws<KoopmanException>(() => Rows(options));

    private static async Task<LogOptions> WriteParquet(string path, double[] u, double[] y, int seed, Random random)
    {
        CompressionMethod[] methods = [CompressionMethod.None, CompressionMethod.Snappy, CompressionMethod.Gzip, CompressionMethod.Zstd];
        (DataField<double> input, DataField<double?> output) = (new("u"), new("y"));
        await using FileStream stream = File.Create(path);
        await using ParquetWriter writer =
            await ParquetWriter.CreateAsync(new(output, input), stream, new() { CompressionMethod = methods[seed % methods.Length] });
        foreach ((double U, double Y)[] rows in u.Zip(y).Chunk(random.Next((u.Length / 9) + 1, u.Length)))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<double>(output, rows.Select(row => (double?)row.Y).ToArray().AsMemory());
            await group.WriteAsync<double>(input, rows.Select(row => row.U).ToArray());
        }

        return new(path, ["u"], ["y"]);
    }

    // MATLAB reverses an array's sides, names its class, and puts a text before the HDF5.
    private static LogOptions WriteMatlab(string path, double[] u, double[] y, bool isMatrix)
    {
        static H5Dataset Variable(double[] values, int columns) =>
            new(values, fileDims: [(ulong)columns, (ulong)(values.Length / columns)]) { Attributes = { ["MATLAB_class"] = "double" } };
        H5File file = isMatrix ? new() { ["m"] = Variable([.. u, .. y], 2) } : new() { ["u"] = Variable(u, 1), ["y"] = Variable(y, 1) };
        file.Write(path, new(UserBlockSize: 512));
        using FileStream stream = File.OpenWrite(path);
        stream.Write("MATLAB 7.3 MAT-file"u8);
        return isMatrix ? new(path, ["m(:,1)"], ["m(:,2)"]) : new(path, ["u"], ["y"]);
    }

    // As two vectors, as the columns of a matrix, or as its rows.
    private static LogOptions WriteHdf5(string path, double[] u, double[] y, int seed, Random random)
    {
        (uint chunk, ulong rows) = ((uint)random.Next((u.Length / 9) + 1, u.Length), (ulong)u.Length);
        double[] interleaved = [.. u.Zip(y).SelectMany(row => new[] { row.First, row.Second })];
        (H5File file, string input, string output) = (seed % 3) switch
        {
            0 => (new H5File { ["u"] = new H5Dataset(u, [chunk]), ["y"] = new H5Dataset(y, [chunk]) }, "u", "y"),
            1 => (new H5File { ["m"] = new H5Dataset(interleaved, [chunk, 1], fileDims: [rows, 2]) }, "m(:,1)", "m(:,2)"),
            _ => (new H5File { ["m"] = new H5Dataset((double[])[.. u, .. y], [2, chunk], fileDims: [2, rows]) }, "m(1,:)", "m(2,:)"),
        };
        file.Write(path, new(Filters: seed % 2 == 0 ? [ShuffleFilter.Id, DeflateFilter.Id] : null));
        return new(path, [input], [output]);
    }
}
