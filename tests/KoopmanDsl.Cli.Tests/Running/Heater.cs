using System.Globalization;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Tests.Running;

/// <summary>A simulated plant, temp = 20 + Gain·heat behind a lag of 40 s and a dead time. A sample is 2 s.</summary>
public sealed record Oven(double Gain = 1, int DeadSamples = 4, double Noise = 0.02, double Sticking = 0)
{
    /// <summary>Each row has the time, the heat and the reading, from rest at 60. The law is given the sample and the reading.</summary>
    public double[][] Run(int samples, Func<int, double, double> law, Func<int, double> load = null)
    {
        (var random, double pole, double rise, double position) = (new Random(1), Math.Exp(-2.0 / 40), 40, 40 / Gain);
        Queue<double> line = new(Enumerable.Repeat(position, DeadSamples));
        return [.. Enumerable.Range(0, samples).Select(double[] (k) =>
        {
            double reading = 20 + rise + (Noise * Math.Sqrt(12) * (random.NextDouble() - 0.5)), heat = law(k, reading);
            position = Math.Abs(heat - position) >= Sticking ? heat : position;
            line.Enqueue(position + (load?.Invoke(k) ?? 0));
            rise = (pole * rise) + ((1 - pole) * Gain * line.Dequeue());
            return [2 * k, heat, reading];
        })];
    }
}

/// <summary>A design for the usual oven, made once by the tool.</summary>
public sealed class Heater : IAsyncLifetime, IDisposable
{
    private readonly ScratchFolder _folder = new();

    public string Design => PathOf("Servo.koopman.json");

    public string PathOf(string name) => _folder.PathOf(name);

    public string Write(string name, string header, IEnumerable<double[]> rows)
    {
        File.WriteAllLines(PathOf(name), rows.Select(row => string.Join(',', row.Select(value => Invariant($"{value}")))).Prepend(header));
        return PathOf(name);
    }

    /// <summary>The stored controller on a plant. Each row ends with its set point.</summary>
    public double[][] Loop(Oven oven, int samples, Func<int, double> setPoint, Func<int, double> load = null)
    {
        StoredFile file = StoredText.Read(Design).File;
        var servo = new TrackingController(new(((DesignDeclaration)file.Declaration).Lifting.ToSpec(), file.Law, null, file.Certificate));
        servo.Record([40 / oven.Gain], [60]);
        return [.. oven.Run(samples, (k, y) => servo.Step(setPoint(k), y), load).Select(double[] (row, k) => [.. row, setPoint(k)])];
    }

    public static double[][] Rows(string table) => [.. table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
        .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    public async Task InitializeAsync()
    {
        double[] levels = [40, 60, 20, 50, 30];
        string log = Write("steps.csv", "time,heat,temp", new Oven().Run(500, (k, _) => levels[k / 100]));
        ToolRun run =
            await ToolRun.Of("tune", log, "--inputs heat --outputs temp --limits heat=0:100 --safe heat=0 --timeout 30 -o", Design);
        Assert.True(run.Code == 0, run.Error);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _folder.Dispose();
}

[CollectionDefinition(nameof(Heater))]
public sealed class SharedHeater : ICollectionFixture<Heater>;
