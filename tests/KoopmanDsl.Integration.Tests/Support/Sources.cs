namespace KoopmanDsl.Integration.Tests;

/// <summary>A small unstable plant that is quick to design for, and a program that closes its loop.</summary>
internal static class Sources
{
    public const string Designed = "Koopman: designed Regulator";

    public const string Plant = """
        [KoopmanDsl.KoopmanSystem, KoopmanDsl.State("x", -1, 1), KoopmanDsl.Input("u", -2, 2), KoopmanDsl.Output("y", -2, 2)]
        public static partial class Plant
        {
            [KoopmanDsl.Transition] static double Next(double x, double u) => 1.1 * x + 0.5 * u;
            [KoopmanDsl.Measurement] static double Sense(double x) => x;
        }

        """;

    public const string Design = """
        [KoopmanDsl.Lifting(typeof(Plant), Delay = 1, Degree = 1, Model = KoopmanDsl.SurrogateModel.Linear)]
        [KoopmanDsl.SimulatedData(Episodes = 200, Seed = 1)]
        public static partial class Model;

        [KoopmanDsl.SosDesign(typeof(Model), DecayRate = 0.9)]
        public sealed partial class Regulator;

        """;

    public const string Loop = """
        var regulator = new Regulator();
        double x = 0.3;
        for (int k = 0; k < 300; k++)
        {
            x = 1.1 * x + 0.5 * regulator.Step(x);
        }

        Console.WriteLine(Math.Abs(x) < 1e-9 && regulator.IsCertified ? "settled" : "adrift");
        Console.WriteLine(Regulator.Certificate.DecayRate);

        """;

    public const string RunTimeDesign = """
        KoopmanDsl.Signal[] states = [new("x", -1, 1)], inputs = [new("u", -2, 2)], outputs = [new("y", -2, 2)];
        var data = new KoopmanDsl.Design.PlantEquations(states, inputs, outputs, Plant.Step, Plant.Measure).Simulate(200, 2, seed: 2);
        var fresh = KoopmanDsl.Design.ControllerDesign.Run(new(new(inputs, outputs)), data);
        Console.WriteLine($"verified at run time: {fresh.Certificate.IsVerified}");
        """;

    public static OutsideApp WithRegulator(this OutsideApp app)
    {
        app.Write("Declarations.cs", Plant + Design);
        app.Write("Program.cs", Loop);
        return app;
    }

    /// <summary>The names of the assemblies in the app's output.</summary>
    public static string[] Assemblies(this OutsideApp app) =>
        [.. Directory.GetFiles(app.OutputFolder, "*.dll", SearchOption.AllDirectories)
            .Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal)];
}
