using System.Runtime.CompilerServices;

namespace KoopmanDsl.Generators.Tests.Generated;

/// <summary>Every kind of generated file, as a reviewer would read it. Each is also compiled and run.</summary>
public class SnapshotTests
{
    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();

    [Fact]
    public Task Structured() => Snapshot(Sources.Regulator, 1, 1);

    [Fact]
    public Task Lifted() => Snapshot(
        """
        namespace Plants.Discrete;

        [KoopmanSystem, State("angle", -1, 3, Nominal = 0), Input("torque", -2, 2)]
        static partial class Plant
        {
            [Transition] static double Next(double angle, double torque) => angle > 0 ? Math.Sin(angle) * (1 + torque) : Math.Pow(angle, 2);
        }

        [Lifting(typeof(Plant), Degree = 2, Coordinates = Coordinates.State), SimulatedData]
        static partial class Model
        {
            [Observable] static double Wave(double angle) => Math.Sin(angle);
        }

        [SosDesign(typeof(Model), Method = DesignMethod.Lifted)]
        partial struct Regulator;
        """,
        1,
        1,
        "Plants.Discrete.");

    [Fact]
    public Task Tabled() => Snapshot(
        Sources.Tanks + """
            [Lifting(typeof(Tanks), Delay = 7, Model = SurrogateModel.Linear), CsvData("logs/*.csv")]
            public static partial class Model;

            [LqrDesign(typeof(Model))]
            public sealed partial record Regulator;
            """,
        2,
        1);

    [Fact]
    public Task PresentReading()
    {
        string source = Sources.Regulator.Replace("(typeof(Model))", "(typeof(Model), UsesPresentReading = true, MaxLawDegree = 2)");
        Workbench project = Workbench.Built(source, new() { Digits = 3 }).Clean();
        DesignSpec spec = project.Type("Regulator").Get<SosConstraints>("Constraints").Spec;
        double[] expected = project.Type("Regulator").Call("Law", [0, 0, 0.25], 1);

        Assert.Equal((true, 2), (spec.UsesPresentReading, spec.MaxLawDegree));
        Assert.NotEqual([0], expected);
        Assert.Equal(expected, project.Type("Regulator").Call("Step", [0.25], 1));
        return Files(project, "PresentReading", file => file == "Regulator.g.cs");
    }

    [Fact]
    public Task Features()
    {
        string source = Sources.Model.Replace("Delay = 2, Degree = 2", "RadialBases = 3, FourierFeatures = 2");
        Workbench project = Workbench.Built(source, new() { Digits = 3 }).Clean();

        Assert.All(project.Type("Model").Call("Lift", [0, 0], 7), entry => Assert.Equal(0, entry, 1e-3));
        return Files(project, "Features", file => file == "Model.g.cs");
    }

    [Fact]
    public Task Constraints()
    {
        Workbench project = Workbench.Built(Sources.Regulator.Replace("Delay = 2, Degree = 2", "Model = SurrogateModel.Linear")).Clean();
        Assert.NotNull(project.Type("Regulator").Get<SosConstraints>("Constraints"));
        return Files(project, "Constraints", file => file.Contains("Constraints"));
    }

    [Fact]
    public Task NotBuilt()
    {
        Workbench project = new(Workbench.Compile(Sources.Regulator));
        Assert.Contains("Build", Assert.Throws<InvalidOperationException>(() => project.Type("Regulator").Call("Step", [0], 1)).Message);
        Assert.Throws<InvalidOperationException>(() => project.Type("Model").Call("Predict", new double[4], [0], 1));
        Assert.Equal(4, project.Type("Model").Call("Lift", [0, 0, 0, 2], 14)[^1]);
        return Files(project, "NotBuilt", file => file != "Plant.g.cs");
    }

    private static Task Snapshot(string source, int inputs, int outputs, string prefix = "", [CallerMemberName] string name = "")
    {
        Workbench project = Workbench.Built(source, new() { Digits = 3 }).Clean();
        CompiledType regulator = project.Type(prefix + "Regulator");
        double[] reading = [.. Enumerable.Repeat(0.25, outputs)];
        double[] first = regulator.Call("Step", new double[outputs], inputs);
        regulator.Call("Step", reading, inputs);
        Assert.NotEqual(first, regulator.Call("Step", reading, inputs));
        return Files(project, name, file => !file.Contains("Constraints"));
    }

    private static Task Files(Workbench project, string name, Func<string, bool> isKept) =>
        Verify(project.Driver).UseDirectory("../Snapshots").UseFileName(name).IgnoreGeneratedResult(file => !isKept(file.HintName));
}
