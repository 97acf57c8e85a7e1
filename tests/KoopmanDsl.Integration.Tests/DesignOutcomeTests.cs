namespace KoopmanDsl.Integration.Tests;

public sealed class DesignOutcomeTests
{
    private const string PaperPlant = """
        using KoopmanDsl;

        [KoopmanSystem(SampleTime = 0.1), State("x1", -1.5, 1.5), State("x2", -1.5, 1.5), Input("u", -3, 3), Output("y", -3, 3)]
        static partial class Plant
        {
            [Derivative] static (double, double) Flow(double x1, double x2, double u) => (-2 * x1, -x1 * x1 + x2 + u);
            [Measurement] static double Sense(double x1, double x2) => x1 + x2;
        }

        """;

    private const string Refuted = """
        [KoopmanSystem, State("x", -1, 1), Input("u", -1, 1)]
        static partial class Curved
        {
            [Transition] static double Next(double x, double u) => 0.5 * x + 0.1 * x * x + 0.5 * u;
        }

        [Lifting(typeof(Curved), Degree = 1, Coordinates = Coordinates.State), SimulatedData(Episodes = 200)]
        static partial class CurvedModel;

        [SosDesign(typeof(CurvedModel), Method = DesignMethod.Lifted, AllowRefutedBound = false)]
        sealed partial class Hopeful;

        """;

    [Fact]
    public void Each_design_that_cannot_be_certified_fails_once_on_its_attribute()
    {
        using var app = new OutsideApp();
        app.Write("Program.cs", "Console.WriteLine();");
        app.Write("Designs.cs", PaperPlant + Refuted + """
            [Lifting(typeof(Plant), Delay = 1, Degree = 2), SimulatedData(Episodes = 2000, Seed = 1)]
            static partial class ShortModel;

            [SosDesign(typeof(ShortModel))]
            sealed partial class Forgetful;

            [KoopmanSystem, State("x", -1, 1), Input("u", -1, 1), Output("y", -2, 2)]
            static partial class Deaf
            {
                [Transition] static double Next(double x) => 1.000001 * x;
                [Measurement] static double Sense(double x) => x;
            }

            [Lifting(typeof(Deaf), Delay = 1, Degree = 1), SimulatedData]
            static partial class DeafModel;

            [SosDesign(typeof(DeafModel))]
            sealed partial class Powerless;
            """);
        string At(string part) => app.Place("Designs.cs", part);

        Outcome build = app.Build().Reports(
            $"{At("Delay = 1, Degree = 2")}: warning KOOP111",
            $"{At("typeof(ShortModel)")}: error KOOP203",
            $"{At("typeof(DeafModel)")}: error KOOP203",
            $"{At("typeof(CurvedModel)")}: error KOOP202");

        Assert.Contains("Set Delay = 2", build.Output);
        Assert.Contains("Check that the input acts on the plant", build.Output);
        Assert.False(File.Exists(Path.Combine(app.OutputFolder, "App.dll")));
    }

    [Fact]
    public void Two_inputs_a_refuted_bound_and_a_large_lifting_compile_and_run_with_their_warnings()
    {
        using var app = new OutsideApp("<PropertyGroup><LangVersion>12</LangVersion></PropertyGroup>" + OutsideApp.Reference("KoopmanDsl"));
        app.Write("Designs.cs", PaperPlant + Refuted.Replace("= false", "= true") + """
            [Lifting(typeof(Plant), Delay = 6, Degree = 3), SimulatedData(Episodes = 100)]
            static partial class Large;

            [KoopmanSystem, State("a", -1, 1), State("b", -1, 1)]
            [Input("u1", -2, 2), Input("u2", -2, 2), Output("y1", -2, 2), Output("y2", -2, 2)]
            static partial class Twin
            {
                [Transition]
                static (double, double) Next(double a, double b, double u1, double u2) =>
                    (1.05 * Math.Sin(a) + 0.1 * b + 0.5 * u1, 0.2 * a + 1.02 * b + 0.1 * u1 + 0.4 * u2);

                [Measurement] static (double, double) Sense(double a, double b) => (a, b);
            }

            [Lifting(typeof(Twin), Delay = 1, Degree = 1, Model = SurrogateModel.Linear), SimulatedData]
            static partial class TwinModel;

            [SosDesign(typeof(TwinModel))]
            [System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential)]
            partial struct Pair
            {
                public int Id { get; set; }
            }
            """);
        app.Write("Program.cs", """
            var pair = new Pair();
            double[] x = [0.1, -0.05], u = [0, 0], y = [0, 0], next = [0];
            for (int k = 0; k < 5000; k++)
            {
                Twin.Measure(x, u, y);
                pair.Step(y, u);
                Twin.Step(x, u);
            }

            Console.WriteLine($"pair {double.Hypot(x[0], x[1]) < 1e-6} {pair.IsCertified}");

            var hopeful = new Hopeful();
            hopeful.Step(0);
            Console.WriteLine($"hopeful {Hopeful.Certificate.IsVerified} {Hopeful.Certificate.IsBoundRefuted} {hopeful.IsCertified}");

            Large.Predict([.. Enumerable.Repeat(0.1, 12)], [0.1], next);
            Console.WriteLine($"large {Large.Size} {double.IsFinite(next[0]) && next[0] != 0}");
            """);
        (string rank, string refuted) = (app.Place("Designs.cs", "Delay = 6"), app.Place("Designs.cs", "AllowRefutedBound"));

        app.Build().Reports($"{rank}: warning KOOP108", $"{refuted}: warning KOOP207");

        Assert.Equal("pair True True\nhopeful True True False\nlarge 454 True\n", app.Run().ReplaceLineEndings("\n"));
        app.Build().Reports($"{rank}: warning KOOP108", $"{refuted}: warning KOOP207");
        app.Build("-p:NoWarn=KOOP108", "-p:WarningsAsErrors=KOOP207").Reports($"{refuted}: error KOOP207");
    }
}
