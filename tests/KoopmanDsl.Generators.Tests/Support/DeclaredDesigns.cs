using KoopmanDsl.Model.Backends;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Designs named Loop that between them use every argument about faults. Their laws are made up.</summary>
internal static class DeclaredDesigns
{
    public static IReadOnlyDictionary<string, string> Sources { get; } = new Dictionary<string, string>
    {
        ["tracking"] = """
            [KoopmanSystem(SampleTime = 2), Input("steam", 1, 5, Safe = 1, DeadTime = 3), Input("water", 1, 5)]
            [Disturbance("feed", -3, 0, ValidMin = -4), Output("batch", 0, 8, ValidMin = -1, ValidMax = 20), Output("jacket", 0, 8)]
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = 2, Automatic = true), CsvData("log.csv")] static partial class Model;
            [TrackingDesign(typeof(Model), Timeout = 8)] partial class Loop;
            """,
        ["pid"] = """
            [KoopmanSystem(SampleTime = 2), Input("steam", 1, 5, Safe = 1, DeadTime = 3), Input("water", 1, 5)]
            [Output("batch", 0, 8, ValidMin = -1, ValidMax = 20), Output("jacket", 0, 8)]
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = 2, Automatic = true), CsvData("log.csv")] static partial class Model;
            [PidDesign(typeof(Model), Timeout = 8)] partial class Loop;
            """,
        ["heading"] = """
            [KoopmanSystem(SampleTime = 2), Input("rudder", 1, 5, Safe = 3), Output("heading", 0, 8, Period = 8)]
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = 3, Automatic = true), CsvData("log.csv")] static partial class Model;
            [TrackingDesign(typeof(Model), Timeout = 8)] partial struct Loop;
            """,
        ["regulator"] = """
            [KoopmanSystem(SampleTime = 2), Input("push", -2, 2, Safe = 0.5), Input("pull", 0, 1)]
            [Output("angle", -3, 3, Period = 6), Output("speed", -1, 1, ValidMin = -2, ValidMax = 2)]
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = 2, Degree = 2), CsvData("log.csv")] static partial class Model;
            [LqrDesign(typeof(Model), Timeout = 8)] partial class Loop;
            """,
        ["present reading"] = """
            [KoopmanSystem(SampleTime = 2), Input("push", -2, 2, Safe = 0.5), Input("pull", 0, 1)]
            [Output("angle", -3, 3, Period = 6), Output("speed", -1, 1, ValidMin = -2, ValidMax = 2)]
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = 2, Model = SurrogateModel.Linear), CsvData("log.csv")] static partial class Model;
            [SosDesign(typeof(Model), UsesPresentReading = true, Timeout = 8)] partial class Loop;
            """,
        ["long regulator"] = """
            [KoopmanSystem(SampleTime = 2), Input("u", -2, 2, Safe = 0), Output("y", -3, 3, ValidMax = 5)] static partial class Plant;
            [Lifting(typeof(Plant), Delay = 9, Model = SurrogateModel.Linear), CsvData("log.csv")] static partial class Model;
            [LqrDesign(typeof(Model), Timeout = 8)] partial class Loop;
            """,
    };

    public static (Workbench Project, Export Export) Build(string name) => ThreeLoops.Build(Sources[name], new(1) { LawDegree = 1 });
}
