using System.Collections.Concurrent;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;
using static System.FormattableString;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>What happens to a loop in each sample. Whatever is left out is healthy.</summary>
internal sealed record Scenario(int Samples, Func<int, double[]> SetPoints)
{
    /// <summary>What the controller is given, from what the sensors read.</summary>
    public Func<int, double[], double[]> Readings { get; init; } = (_, y) => y;

    /// <summary>What the actuators do, from the commands and from what they did a sample ago.</summary>
    public Func<int, double[], double[], double[]> Valves { get; init; } = (_, u, _) => u;

    /// <summary>The operator's inputs, or null in automatic.</summary>
    public Func<int, double[]> Manual { get; init; } = _ => null;

    public Func<int, double[]> Disturbances { get; init; } = _ => [];

    /// <summary>Whether the controller is told what the actuators did.</summary>
    public bool IsApplied { get; init; }
}

/// <summary>One sample of a run, with the true outputs.</summary>
internal sealed record Moment(double[] Outputs, double[] Commands, ControllerStatus Status, bool IsCertified);

/// <summary>A real design on its true plant, as generated C# and as exported C side by side.</summary>
/// <remarks>
/// tests/Reference/laws has as much of each stored design as a controller is made from. The logs were simulated. All but the angle's
/// were designed by the second release, so they also show that its files get every mend.
/// </remarks>
internal sealed class PlantRig
{
    private static readonly ConcurrentDictionary<(string, string, string, string), Lazy<PlantRig>> Known = [];

    private readonly Func<Scan, ScanResult> _csharp, _c;

    private PlantRig(string name, string inputs, string outputs, string design)
    {
        Json stored = JsonReader.Parse(File.ReadAllText(Repository.Reference($"laws/{name}.json")));
        Process = Others.SingleOrDefault(other => other.Name == name) ?? SimulatedProcess.Named(name);
        int commanded = stored["law"]["actuators"].Items.Count;
        IEnumerable<string> signals = Process.Low
            .Select((low, i) => Invariant($"{(i < commanded ? "Input" : "Disturbance")}(\"u{i}\", {low}, {Process.High[i]}{inputs})"))
            .Concat(Process.Points[0].Select((_, i) => $"Output(\"y{i}\", -1000, 1000{outputs})"));
        Compilation source = Workbench.Compile(Invariant($"""
            [KoopmanSystem(SampleTime = {Process.SampleTime}), {string.Join(", ", signals)}] static partial class Plant;
            [Lifting(typeof(Plant), Automatic = true), CsvData("log.csv")] static partial class Model;
            [TrackingDesign(typeof(Model){design})] partial class Servo;
            """));
        MadeUpFiles files = new();
        (string, Json)[] members = [.. stored.Members, ("certificate", files.Certificate.ToJson())];
        string text = StoredFile.Write("Servo", DeclarationReader.Read(source).Designs[0].Declaration, "00", members);
        Export export = new(ReviewSheet.Of(StoredFileReading.Of(text).File), "servo");
        Workbench project = new Workbench(source, files.For(source)[0], Workbench.File("Servo.koopman.json", text)).Clean();
        (_csharp, _c) = (Scans.InCSharp(project.Type("Servo"), export.Program.Interface), Scans.InC(export));
        Settling = ((TrackingLaw)export.Sheet.Law).Expected.Settling;
    }

    public SimulatedProcess Process { get; }

    /// <summary>In samples, as the certificate has it.</summary>
    public int Settling { get; }

    /// <summary>A lag whose second driver is a measured disturbance, and a motor whose angle wraps round.</summary>
    private static SimulatedProcess[] Others =>
    [
        new("fed", (x, u) => [(u[0] + u[1] - x[0]) / 9.5], x => x, [0])
        {
            Low = [-1, -0.5], High = [1, 0.5], Noise = 0.002, Rows = 0, Hold = default, Points = [[0], [0.4]], Dwell = 0,
        },
        new("angle", (x, u) => [x[1], ((60 * u[0]) - x[1]) / 0.08], x => x[..1], [100, 0])
        {
            SampleTime = 0.02, Low = [-6], High = [6], Noise = 0.05, Rows = 0, Hold = default, Points = [[100]], Dwell = 0,
        },
    ];

    /// <summary>The other arguments are added to the attributes of every input, of every output, and of the design.</summary>
    public static PlantRig Of(string name, string inputs = "", string outputs = "", string design = "") =>
        Known.GetOrAdd((name, inputs, outputs, design), _ => new(() => new(name, inputs, outputs, design))).Value;

    /// <summary>Each language closes a loop of its own, on the same noise, and the two runs must be one.</summary>
    public Moment[] Run(Scenario scenario, SimulatedProcess plant = null)
    {
        (Moment[] csharp, Moment[] c) = (Run(_csharp, scenario, plant ?? Process), Run(_c, scenario, plant ?? Process));
        Assert.Equal(csharp.Select(moment => (moment.Status, moment.IsCertified)), c.Select(moment => (moment.Status, moment.IsCertified)));
        Plain.AssertClose([.. csharp.SelectMany(moment => moment.Commands)], [.. c.SelectMany(moment => moment.Commands)], 1e-5);
        return c;
    }

    private static Moment[] Run(Func<Scan, ScanResult> controller, Scenario scenario, SimulatedProcess process)
    {
        (SimulatedProcess.Plant plant, double[] applied) = (process.Started(new(3)), null);
        return [.. Enumerable.Range(0, scenario.Samples).Select(k =>
        {
            (double[] outputs, double[] disturbances, double[] manual) = (plant.Output, scenario.Disturbances(k), scenario.Manual(k));
            ScanResult result = controller(new(scenario.SetPoints(k), scenario.Readings(k, [.. plant.Sense(), .. disturbances]))
            {
                Resets = k == 0,
                Manual = manual,
                Applied = scenario.IsApplied ? applied : null,
            });
            double[] commands = manual ?? result.Commands;
            applied = scenario.Valves(k, commands, applied ?? commands);
            plant.Apply([.. applied, .. disturbances]);
            return new Moment(outputs, commands, result.Status, result.IsCertified);
        })];
    }
}
