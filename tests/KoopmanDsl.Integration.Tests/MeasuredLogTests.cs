using System.Globalization;
using static System.FormattableString;

namespace KoopmanDsl.Integration.Tests;

public sealed class MeasuredLogTests
{
    [SkippableFact]
    public void Silverbox_gives_an_accurate_predictor_and_a_certified_controller()
    {
        string log = Repository.Shared("data/silverbox.csv");
        double[][] rows = [.. File.ReadLines(log).Skip(1).Where(line => line.Length > 0).Select(line => Numbers(line.Split(',')[..2]))];
        double Mean(int column) => rows[40650..105712].Average(row => row[column]);
        using var app = new OutsideApp();
        app.Write("Declarations.cs", Invariant($"""
            using KoopmanDsl;

            [KoopmanSystem(SampleTime = 1 / 610.35)]
            [Input("V1", -0.1, 0.1, Nominal = {Mean(0)}), Output("V2", -0.22, 0.22, Nominal = {Mean(1)})]
            static partial class Silverbox;

            [Lifting(typeof(Silverbox), Delay = 2, Degree = 3), CsvData(@"{log}", Rows = "40650:105712")]
            static partial class Model;

            [Lifting(typeof(Silverbox), Delay = 2, Degree = 1, Model = SurrogateModel.Linear), CsvData(@"{log}", Rows = "40650:105712")]
            static partial class LinearModel;

            [SosDesign(typeof(LinearModel))]
            sealed partial class Regulator;
            """));
        app.Write("Program.cs", """
            System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
            string[][] rows = [.. File.ReadLines(args[0]).Skip(1).Where(line => line.Length > 0).Select(line => line.Split(','))];
            double[] u = [.. rows.Select(row => double.Parse(row[0]))], y = [.. rows.Select(row => double.Parse(row[1]))];
            foreach ((int first, int end) in new[] { (105712, 127400), (100, 40575), (100, 32100) })
            {
                int start = first + 50;
                double[] predicted = new double[end - start];
                Model.Simulate([u[start - 2], u[start - 1], y[start - 2], y[start - 1]], u.AsSpan(start..end), predicted);
                Console.WriteLine(1000 * Math.Sqrt(predicted.Zip(y[start..end], (a, b) => (a - b) * (a - b)).Average()));
            }

            Console.WriteLine(Regulator.Certificate is { IsVerified: true, IsBoundRefuted: false } proven ? proven.UltimateLevel : 1);
            """);

        app.Build().Succeeded();

        double[] figures = Numbers(app.Run(log).Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.InRange(figures[0], 0.1, 0.35);
        Assert.InRange(figures[1], 0.1, 0.72);
        Assert.InRange(figures[2], 0.1, 0.38);
        Assert.InRange(figures[3], double.Epsilon, Math.BitDecrement(1));
    }

    [SkippableFact]
    public void The_dryer_cannot_be_certified()
    {
        using var app = new OutsideApp();
        app.Write("Program.cs", $"""
            using KoopmanDsl;

            Console.WriteLine(Regulator.Certificate);

            [KoopmanSystem, Input("heater", 3.41, 6.41, Column = 1), Output("air", 3.2, 6.3, Nominal = 4.8, Column = 2)]
            static partial class Dryer;

            [Lifting(typeof(Dryer), Delay = 3, Degree = 1, Model = SurrogateModel.Linear)]
            [CsvData(@"{Repository.Shared("data/dryer.dat")}")]
            static partial class Model;

            [SosDesign(typeof(Model))]
            sealed partial class Regulator;
            """);

        Outcome build = app.Build("-p:NoWarn=KOOP110").Reports($"{app.Place("Program.cs", "SosDesign")}: error KOOP204");

        Assert.Contains("the best ultimate level is", build.Output);
    }

    private static double[] Numbers(string[] texts) => [.. texts.Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
}
