namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Declarations that several tests start from.</summary>
internal static class Sources
{
    public const string Plant = """
        [KoopmanSystem(SampleTime = 0.1)]
        [State("x1", -1.5, 1.5), State("x2", -1.5, 1.5), Input("u", -3, 3), Output("y", -3, 3)]
        public static partial class Plant
        {
            [Derivative] static (double, double) Flow(double x1, double x2, double u) => (-2 * x1, -x1 * x1 + x2 + u);
            [Measurement] static double Sense(double x1, double x2) => x1 + x2;
        }

        """;

    public const string Model = Plant + """
        [Lifting(typeof(Plant), Delay = 2, Degree = 2)]
        [SimulatedData(Episodes = 2000, Seed = 1)]
        public static partial class Model;

        """;

    public const string Regulator = Model + """
        [SosDesign(typeof(Model))]
        public sealed partial class Regulator;

        """;

    /// <summary>A plant with no equations, a non-zero operating point, and two inputs.</summary>
    public const string Tanks = """
        [KoopmanSystem(SampleTime = 4)]
        [Input("pump", 0, 10, Nominal = 4), Input("valve", 0, 1), Output("level [m]", 0, 2, Column = 3)]
        public static partial class Tanks;

        """;

    /// <summary>A system with one state x and one input u, whose transition has this body.</summary>
    public static string Equation(string body, string members = "") => $$"""
        [KoopmanSystem, State("x", -1, 1), Input("u", -1, 1)]
        public static partial class Plant
        {
            [Transition] static double Next(double x, double u) {{body}}
            {{members}}
        }

        """;
}
