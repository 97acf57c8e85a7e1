using System.Reflection;
using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Build;
using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Build;

/// <summary>What one run of the build step printed.</summary>
/// <param name="Output">All of it.</param>
/// <param name="Diagnostics">Each as its severity, its id, and the source text that it stands on.</param>
/// <param name="WasSkipped">Whether the stamp answered for the step.</param>
internal sealed record BuildOutput(string Output, string[] Diagnostics, bool WasSkipped)
{
    public bool Designed => Output.Contains("Koopman: designed", StringComparison.Ordinal);

    public BuildOutput Reports(params string[] expected)
    {
        Assert.True(expected.SequenceEqual(Diagnostics), $"Found:\n{string.Join('\n', Diagnostics)}\nin:\n{Output}");
        return this;
    }
}

/// <summary>A project's folder, and the request that MSBuild would make for it.</summary>
internal sealed partial class TestProject : IDisposable
{
    /// <summary>A quick design on two logs of x⁺ = 0.9x + 0.5u.</summary>
    public const string Logged = """
        using KoopmanDsl;
        [KoopmanSystem(SampleTime = 1), Input("u", -1, 1), Output("y", -4, 4)]
        static partial class Plant;
        [Lifting(typeof(Plant), Delay = 1, Degree = 1, Model = SurrogateModel.Linear), CsvData("logs/*.csv", Noise = 0)]
        static partial class Model;
        [SosDesign(typeof(Model), DecayRate = 0.95)]
        sealed partial class Regulator;

        """;

    private static readonly string[] References =
        [typeof(object).Assembly.Location, typeof(Signal).Assembly.Location, Assembly.Load("System.Runtime").Location];

    private readonly ScratchFolder _folder = new();

    public TestProject(string declarations = Logged)
    {
        Write("Declarations.cs", declarations);
        Write("logs/a.csv", Log(1));
        Write("logs/b.csv", Log(2));
    }

    public Dictionary<string, string> Settings { get; } = [];

    public static string Log(int seed)
    {
        var random = new Random(seed);
        double y = 0;
        return "t,u,y\n" + string.Concat(Enumerable.Range(0, 100).Select(k =>
        {
            double u = (2 * random.NextDouble()) - 1;
            string row = FormattableString.Invariant($"{k},{u},{y}\n");
            y = (0.9 * y) + (0.5 * u);
            return row;
        }));
    }

    /// <summary>The project of a format's fixtures, with its stored files.</summary>
    public static TestProject OfFixtures(int format = 1)
    {
        string folder = Fixtures.FolderOf(format);
        var project = new TestProject(File.ReadAllText(Path.Combine(folder, "Declarations.txt")));
        foreach (string file in Directory.GetFiles(folder).Append(Repository.Reference("bilinear-unstable.csv")))
        {
            File.Copy(file, project.PathOf(Path.GetFileName(file)));
        }

        project.Settings["noWarn"] = "KOOP207";
        return project;
    }

    public string PathOf(string name) => _folder.PathOf(name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Write(string name, string text) => _folder.Write(name, text);

    public void Edit(string part, string replacement, string name = "Declarations.cs")
    {
        Assert.Contains(part, Read(name));
        Write(name, Read(name).Replace(part, replacement));
    }

    public string[] StoredFiles() =>
        [.. Directory.GetFiles(_folder.Path, "*.json*").Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Clean() => Directory.Delete(PathOf("obj"), recursive: true);

    public BuildOutput Build(string configuration = "Debug")
    {
        string stamp = PathOf($"obj/{configuration}/koopman.stamp");
        string request = _folder.Write($"obj/{configuration}/koopman.rsp", string.Join('\n', [
            Entries.Line("project", PathOf("App.csproj")),
            Entries.Line("obj", "obj\\"),
            Entries.Line("stamp", stamp),
            Entries.Line("assembly", "App"),
            .. Settings.Select(setting => Entries.Line(setting.Key, setting.Value)),
            .. Directory.GetFiles(_folder.Path, "*.cs").Order().Select(source => Entries.Line("source", source)),
            .. References.Select(reference => Entries.Line("reference", $"|{reference}"))]));

        // A step that runs writes its stamp anew, and so loses this line.
        File.AppendAllText(stamp, "\nseen=");
        using var output = new StringWriter();
        int exitCode = Tool.RunAsync(["build", request], output, output).GetAwaiter().GetResult();
        string[] lines = output.ToString().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        string[] diagnostics = [.. lines.Where(line => !line.StartsWith("Koopman: ", StringComparison.Ordinal)).Select(Describe)];
        Assert.Equal(diagnostics.Any(diagnostic => diagnostic.StartsWith("error", StringComparison.Ordinal)) ? 1 : 0, exitCode);
        return new(output.ToString(), diagnostics, exitCode == 0 && File.ReadAllText(stamp).EndsWith("seen=", StringComparison.Ordinal));
    }

    public void Dispose() => _folder.Dispose();

    private static string Describe(string line)
    {
        Match found = Diagnostic().Match(line);
        Assert.True(found.Success, line);
        int Number(string group) => int.Parse(found.Groups[group].Value, provider: null) - 1;
        string path = found.Groups["path"].Value;
        string text = File.Exists(path) ? File.ReadAllLines(path)[Number("line")][Number("start")..Number("end")] : Path.GetFileName(path);
        return $"{found.Groups["id"]} {(text.IndexOf('(') is > 0 and var open ? text[..open] : text)}";
    }

    [GeneratedRegex(@"^(?<path>.*?)\((?<line>\d+),(?<start>\d+),\d+,(?<end>\d+)\): (?<id>(error|warning) \w+): ")]
    private static partial Regex Diagnostic();
}
