namespace KoopmanDsl.Integration.Tests;

/// <summary>Programs that the first release's manual taught. Every later release must build and run them.</summary>
public class ReleasedProgramTests
{
    [Fact]
    public void A_regulator_from_a_log_brings_an_unstable_plant_to_rest()
    {
        using var app = new OutsideApp();
        app.Write("logs/run.csv", File.ReadAllText(Repository.Reference("paper-delay2.csv")));
        app.Write("Declarations.cs", """
            using KoopmanDsl;

            [KoopmanSystem(SampleTime = 0.1)]
            [Input("u", -3, 3), Output("y", -3, 3)]
            public static partial class Plant;

            [Lifting(typeof(Plant), Delay = 2, Degree = 2)]
            [CsvData("logs/*.csv", Episode = "episode", Noise = 0)]
            public static partial class Model;

            [SosDesign(typeof(Model))]
            public sealed partial class Regulator;
            """);
        app.Write("Program.cs", """
            Bench sensor = new(), actuator = sensor;
            var regulator = new Regulator();
            while (true) actuator.Write(regulator.Step(sensor.Read()));

            // The plant behind the log, by small Euler steps. It ends the loop.
            class Bench
            {
                double _x1 = 0.5, _x2 = 0.5, _samples;
                public double Read() => _x1 + _x2;
                public void Write(double u)
                {
                    for (int i = 0; i < 1000; i++) (_x1, _x2) = (_x1 - 2e-4 * _x1, _x2 + 1e-4 * (_x2 + u - _x1 * _x1));
                    if (++_samples == 300) Environment.Exit(Math.Abs(_x2) < 1e-6 ? 0 : 1);
                }
            }
            """);

        app.Build().Reports();

        Assert.Empty(app.Run());
    }

    [Fact]
    public void Two_tanks_are_held_and_designed_again_at_run_time()
    {
        using var app = new OutsideApp(OutsideApp.Reference("KoopmanDsl.Design"));
        app.Write("log.csv", File.ReadAllText(Path.Combine(Repository.Root, "samples", "Tanks", "simulated-log.csv")));
        app.Write("Declarations.cs", """
            using KoopmanDsl;

            [KoopmanSystem(SampleTime = 0.05)]
            [Input("pump1", 0, 10, Nominal = 5.5, Column = "Pump 1 (V)"), Input("pump2", 0, 10, Nominal = 3.5, Column = "Pump 2 (V)")]
            [Output("level1", 15, 35, Nominal = 25, Column = "Level 1 (cm)")]
            [Output("level2", 6, 26, Nominal = 16, Column = "Level 2 (cm)")]
            public static partial class Rig;

            [Lifting(typeof(Rig), Delay = 1, Degree = 2)]
            [CsvData("log.csv", Time = "Time (s)", Noise = 0.02)]
            public static partial class Model;

            [SosDesign(typeof(Model))]
            public sealed partial class Regulator;
            """);
        app.Write("Program.cs", """
            using KoopmanDsl.Design;

            Console.WriteLine(Regulator.Certificate);

            var regulator = new Regulator();
            double[] levels = [22, 19], pumps = [5.5, 3.5];
            regulator.Record(pumps, levels);

            for (int k = 0; k < 40; k++)
            {
                double[] window = [.. pumps, .. levels];
                Model.Predict(window, pumps, levels);
                regulator.Step(levels, pumps);
            }

            Console.WriteLine($"Levels {levels[0]:F0} and {levels[1]:F0} cm. Certified now: {regulator.IsCertified}");
            var log = new LogOptions("log.csv", ["Pump 1 (V)", "Pump 2 (V)"], ["Level 1 (cm)", "Level 2 (cm)"]) { Noise = 0.02 };
            var fresh = ControllerDesign.Redesign(Regulator.Constraints, DataSet.FromLog(log));
            fresh.Step(levels, pumps);
            """);

        app.Build().Reports();

        Assert.EndsWith("Levels 25 and 16 cm. Certified now: True", app.Run().Trim());
    }
}
