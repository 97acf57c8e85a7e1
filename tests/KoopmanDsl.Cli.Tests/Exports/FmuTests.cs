using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;
using KoopmanDsl.Identification.Fitted;

namespace KoopmanDsl.Cli.Tests.Exports;

/// <summary>What FMPy makes of the exported FMUs.</summary>
public sealed class FmuTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("Valve", "")]
    [InlineData("Tanks", " --single")]
    [InlineData("Exact", "")]
    [InlineData("Measured", "")]
    public Task A_controller_gives_the_commands_of_its_C_and_holds_its_plant(string type, string flags) =>
        AssertControls(Stored(type), flags);

    [SkippableTheory]
    [InlineData("--pid")]
    [InlineData("--keep y=-3:3")]
    public async Task So_does_one_that_was_just_tuned(string flags)
    {
        string log = _folder.Write("log.csv", ToolRun.FirstOrderLog(400)), design = _folder.PathOf("Servo.koopman.json");
        ToolRun tuned = await ToolRun.Of("tune", log, $"--inputs u --outputs y --limits u=-1:1 --sample-time 0.5 {flags} -o", design);
        Assert.True(tuned.Code == 0, tuned.Error);

        await AssertControls(design, "");
    }

    [SkippableTheory]
    [InlineData("Acid")]
    [InlineData("ValveModel")]
    [InlineData("StateModel")]
    [InlineData("Measured")]
    [InlineData("Exact")]
    public async Task A_plant_starts_at_rest_and_answers_as_its_model_does(string type)
    {
        await Export(Stored(type), "--to fmu --model --name plant");
        JsonElement report = await Import("plant", _folder.PathOf("plant.fmu"));
        (double[] rest, double[][] inputs) = (report.GetProperty("rest").Deserialize<double[]>(), Rows(report.GetProperty("inputs")));
        IFittedModel model = StoredSubject.Read(Stored(type)).Model;
        double[][] expected = [.. inputs.Select(model.AtRest(rest).Invoke)], outputs = Rows(report.GetProperty("outputs"));

        // A window of the past predicts the present sample, which the unit shows a step earlier. This plant has no feedthrough.
        (expected, outputs) = type == "Exact" ? (expected[1..], outputs[..^1]) : (expected, outputs);

        Assert.Equal(rest[^1], model.AtRest(rest)(rest[..inputs[0].Length])[^1], 1e-8);
        Assert.All(expected.Zip(outputs), row => Assert.Equal(row.First[0], row.Second[0], type == "Exact" ? 1e-4 : 1e-10));
        Assert.InRange(outputs.Max(row => Math.Abs(row[0] - rest[^1])), 0.05, 10);
    }

    [SkippableTheory]
    [InlineData("")]
    [InlineData(", Pole = 0.3")]
    public async Task A_plant_evaluates_its_observables(string pole)
    {
        static double Next(double y, double u) => (0.5 * y) + (0.4 * Math.Sin(y)) + u;
        using TestProject project = new($$"""
            using KoopmanDsl;
            [KoopmanSystem(SampleTime = 1), Input("u", -1, 1), Output("y", -4, 4)] static partial class Plant;
            [Lifting(typeof(Plant), Delay = 4, Degree = 1{{pole}}), CsvData("bent.csv")]
            static partial class Model { [Observable] static double Bend(double y_1) => System.Math.Sin(y_1); }
            """);
        (Random random, double y) = (new(1), 0);
        project.Write("bent.csv", "u,y\n" + string.Concat(Enumerable.Range(0, 500).Select(_ =>
        {
            (double u, double reading) = ((2 * random.NextDouble()) - 1, y);
            y = Next(y, u);
            return FormattableString.Invariant($"{u},{reading}\n");
        })));
        project.Build();
        string stored = project.PathOf("Model.koopman.json");
        await Export(stored, "--to fmu --model");

        JsonElement report = await Import("plant", _folder.PathOf("model.fmu"));
        (double[] rest, double[][] inputs) = (report.GetProperty("rest").Deserialize<double[]>(), Rows(report.GetProperty("inputs")));
        Respond fitted = StoredSubject.Read(stored).Model.AtRest(rest);
        y = rest[1];

        // A filtered window holds no plain reading, so its model is not the true plant.
        Assert.All(inputs.Zip(Rows(report.GetProperty("outputs"))), row =>
            Assert.Equal(pole.Length == 0 ? y = Next(y, row.First[0]) : fitted(row.First)[0], row.Second[0], 1e-7));
    }

    [SkippableFact]
    public async Task Without_a_compiler_it_holds_its_sources_and_says_what_to_do()
    {
        string[] export = [typeof(Tool).Assembly.Location, "export", Stored("Exact"), "--to", "fmu"];

        (int code, string error) = await Run(new("dotnet", export) { Environment = { ["CC"] = "no-such-compiler" } });

        using ZipArchive archive = await ZipFile.OpenReadAsync(_folder.PathOf("exact.fmu"));
        Assert.Equal(0, code);
        Assert.Matches("no C compiler was found .*Install gcc.*fmpy compile exact.fmu", error);
        Assert.Equal(
            ["modelDescription.xml", "sources/exact.h", "sources/exact.c", "sources/exact_fmu.c"], archive.Entries.Select(e => e.FullName));
    }

    [SkippableTheory]
    [InlineData("--to fmu", "odd.fmu")]
    [InlineData("--to fmu --model", "odd_model.fmu")]
    public async Task A_signal_s_name_stays_text(string flags, string file)
    {
        Skip.IfNot(Programs.IsOnPath("gcc"), "gcc is not installed.");
        await Export(_folder.Write("Odd.koopman.json", Fixtures.WithOddNames()), flags);
        await ZipFile.ExtractToDirectoryAsync(_folder.PathOf(file), _folder.Path);
        string[] strict = ["-fsyntax-only", "-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion"];

        Assert.Contains(
            XDocument.Load(_folder.PathOf("modelDescription.xml")).Descendants("ScalarVariable"),
            variable => variable.Attribute("description").Value.Contains(Fixtures.OddName, StringComparison.Ordinal));
        Assert.Equal((0, ""), await Run(new("gcc", ["-std=c99", .. strict, .. Directory.GetFiles(_folder.PathOf("sources"), "*.c")])));
    }

    [Fact]
    public async Task An_FMU_replaces_an_export_and_nothing_else()
    {
        await Export(Stored("Exact"), "--to fmu --model --name unit");
        await Export(Stored("Measured"), "--to fmu --model --name unit");
        _folder.Write("mine/modelDescription.xml", "<fmiModelDescription />");
        await ZipFile.CreateFromDirectoryAsync(_folder.PathOf("mine"), _folder.PathOf("mine.fmu"));
        byte[] mine = await File.ReadAllBytesAsync(_folder.PathOf("mine.fmu"));

        ToolRun run = await ToolRun.Of("export", Stored("Exact"), "--to fmu --model --name mine -o", _folder.Path);

        Assert.Contains("is no export", run.Error);
        Assert.Equal(mine, await File.ReadAllBytesAsync(_folder.PathOf("mine.fmu")));
    }

    private static string Stored(string type) => Path.Combine(Fixtures.FolderOf(2), $"{type}.koopman.json");

    private static double[][] Rows(JsonElement json) => json.Deserialize<double[][]>();

    private async Task AssertControls(string design, string flags)
    {
        await Export(design, "--to c --name loop" + flags);
        await Export(design, "--to fmu --name loop" + flags);
        await Export(design, "--to fmu --name plant --model");
        JsonElement report = await Import("controller", _folder.Path);
        (double[][] c, double[] aims) = (Rows(report.GetProperty("c")), report.GetProperty("aims").Deserialize<double[]>());

        Assert.Contains(c, pins => pins[^6] == 1);
        Assert.All(report.GetProperty("simulated").EnumerateArray(), run => Assert.Equal(c, Rows(run)));
        Assert.Equal(Rows(report.GetProperty("uneven")[1]), Rows(report.GetProperty("uneven")[0]));
        Assert.Equal(4, report.GetProperty("refusals").GetInt32());

        double[][] settling = Rows(report.GetProperty("settling")[0]);
        Assert.Equal(settling, Rows(report.GetProperty("settling")[1]));
        Assert.All(aims.Index(), aim =>
        {
            double distance = Math.Abs(settling[0][aim.Index] - aim.Item);
            Assert.InRange(distance, 0.01, 10);
            Assert.Equal(aim.Item, settling[^1][aim.Index], 0.001 * distance);
        });
    }

    private async Task Export(string design, string flags) =>
        Assert.Equal(0, (await ToolRun.Of("export", design, flags, "-o", _folder.Path)).Code);

    /// <summary>Runs the script with the Python that is installed beside FMPy. It validates each FMU too.</summary>
    private async Task<JsonElement> Import(string what, string path)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Programs.IsOnPath("fmpy") && Programs.IsOnPath("gcc"), "FMPy or gcc is not installed.");
        string python = Path.Combine(Path.GetDirectoryName(Programs.PathOf("fmpy")), "python3");
        string script = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Exports", "importer.py");
        (int code, string error) = await Run(new(File.Exists(python) ? python : "python3", [script, what, path, "report.json"]));
        Assert.True(code == 0, error);
        var report = JsonElement.Parse(await File.ReadAllTextAsync(_folder.PathOf("report.json")));
        Assert.Empty(report.GetProperty("problems").Deserialize<string[]>());
        return report;
    }

    private async Task<(int Code, string Error)> Run(ProcessStartInfo start)
    {
        (start.WorkingDirectory, start.RedirectStandardError, start.RedirectStandardOutput) = (_folder.Path, true, true);
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start);
        process.BeginOutputReadLine();
        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return (process.ExitCode, error);
    }
}
