using System.Globalization;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Real designs as the second release stored them, and its commands in closed loop with their true plants.</summary>
public class Format2Tests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Storage", "Format2");

    public static TheoryData<string> Designs => ["Acid", "Cone", "Tanks", "Valve", "Exact", "Baseline", "Measured", "Lifted"];

    internal static Workbench Project => field ??= new Workbench(
        Workbench.Compile(File.ReadAllText(Path.Combine(Folder, "Declarations.txt")).Replace("using KoopmanDsl;", "")),
        Directory.GetFiles(Folder, "*.json").Select(path => Workbench.File(Path.GetFileName(path), File.ReadAllText(path)))).Clean();

    [Theory]
    [MemberData(nameof(Designs))]
    public void It_gives_the_commands_that_it_gave(string type)
    {
        CompiledType controller = Project.Type(type);
        Assert.All(Run(type), sample => Plain.AssertClose(
            sample.Commands,
            sample.SetPoints.Length == 0
                ? controller.Call("Step", sample.Readings, sample.Commands.Length)
                : controller.Call("Step", sample.SetPoints, sample.Readings, sample.Commands.Length),
            1e-11));
    }

    [Fact]
    public void Between_them_they_have_every_part_of_a_tracking_law()
    {
        static TrackingLaw Law(string type) => (TrackingLaw)Sheet(type).Law;

        Assert.NotEmpty(Law("Cone").Schedule);
        Assert.NotEqual(0, Law("Cone").Window.Signals[0].DeadTime);
        Assert.NotNull(Law("Acid").Window.Signals[^1].Curve);
        Assert.NotNull(Law("Valve").Window.Signals[0].Curve);
        Assert.Equal(1, Law("Valve").Window.Disturbances);
        Assert.Equal(2, Law("Tanks").Tracked.Count);
    }

    internal static ReviewSheet Sheet(string type) =>
        ReviewSheet.Of(StoredFileReading.Of(File.ReadAllText(Path.Combine(Folder, type + StoredFileName.Suffix))).File);

    internal static (double[] SetPoints, double[] Readings, double[] Commands)[] Run(string type)
    {
        Model.Loops.LoopInterface signals = Sheet(type).Program.Interface;
        (int setPoints, int inputs) = (signals.SetPoints.Count, signals.Inputs.Count);
        return
        [
            .. from line in File.ReadLines(Path.Combine(Folder, "Runs", type + ".csv"))
               let row = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
               select (row[..setPoints], row[setPoints..^inputs], row[^inputs..]),
        ];
    }
}
