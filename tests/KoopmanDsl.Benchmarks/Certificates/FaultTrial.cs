using KoopmanDsl.Design;
using KoopmanDsl.Design.Tests;
using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Benchmarks;

/// <summary>Whether a fault did harm, and after how many of the certificate's settling times it was flagged, if it was.</summary>
internal readonly record struct Detection(bool Matters, double? Settlings);

/// <summary>Runs a controller on its random true plant, in health and with faults. A fault is judged by the plant alone.</summary>
internal sealed class FaultTrial(RandomCase sample, TrackingController servo)
{
    /// <summary>As shares of the set points' range: how far a frozen sensor must mislead, and how far an oscillation must swing.</summary>
    private const double Misled = 0.05, Swing = 0.02;

    private readonly TrackingLaw _law = (TrackingLaw)servo.Result.Law;

    public int Settling => _law.Expected.Settling;

    private double Span => _law.Tracked[0].Max - _law.Tracked[0].Min;

    /// <summary>Long enough for the plant and the loop to come to rest.</summary>
    private int Dwell => (int)Math.Max(4 * Settling, 2 * sample.Plant.SettlingTime);

    /// <summary>Through steps over most of the range, each followed by a load of a twentieth of the input's range.</summary>
    public ControllerStatus FalseAlarms()
    {
        double[] levels = [0.5, 0.8, 0.2, 0.6, 0.55];
        double Load(int k) => (k / Dwell % 4) switch { 1 => 0.1, 3 => -0.1, _ => 0 };
        return Run(2 * Dwell * levels.Length, k => levels[k / Dwell / 2], (_, y) => y, (k, u) => u[k] + Load(k))
            .Aggregate(ControllerStatus.None, (all, at) => all | (at.Status & WatchCensus.Alarms));
    }

    /// <summary>The sensor freezes at rest. On every other plant the set point then steps. The time runs from when it misleads.</summary>
    public Detection Frozen()
    {
        double frozen = 0, step = sample.Seed % 2 * 0.1;
        var run = Run(4 * Dwell, k => k > Dwell ? 0.5 + step : 0.5, (k, y) => frozen = k <= Dwell ? y : frozen, (k, u) => u[k])[Dwell..];
        int misled = Array.FindIndex(run, at => Math.Abs(at.Output - frozen) > Misled * Span);
        return misled < 0 ? default : new(true, Delay(run, ControllerStatus.FrozenReading, misled));
    }

    /// <summary>
    /// The gain, or on every other plant the dead time, is raised by half at a time until the loop keeps oscillating after a step of a
    /// twentieth of the range. The time runs from the fault, which comes with that step.
    /// </summary>
    public Detection Oscillation()
    {
        for (double size = 1.5; size < 300; size *= 1.5)
        {
            double Valve(int k, List<double> u) => k <= Dwell ? u[k]
                : sample.Seed % 2 == 0 ? u[Dwell] + (size * (u[k] - u[Dwell])) : u[Math.Max(k - (int)size, 0)];
            var run = Run(7 * Dwell, k => k > Dwell ? 0.55 : 0.5, (_, y) => y, Valve)[Dwell..];
            int[] sides = [.. run[^(2 * Dwell)..].Select(at => (at.Output - Level(0.55)) / Span)
                .Where(error => Math.Abs(error) > Swing).Select(error => Math.Sign(error))];
            if (sides.Zip(sides.Skip(1)).Count(pair => pair.First != pair.Second) >= 3)
            {
                return new(true, Delay(run, ControllerStatus.PlantChanged, 0));
            }
        }

        return default;
    }

    private double Level(double share) => double.Lerp(_law.Tracked[0].Min, _law.Tracked[0].Max, share);

    private double? Delay((double Output, ControllerStatus Status)[] run, ControllerStatus flag, int from) =>
        Array.FindIndex(run, from, at => at.Status.HasFlag(flag)) is >= 0 and var k ? Math.Round((double)(k - from) / Settling, 2) : null;

    private (double Output, ControllerStatus Status)[] Run(
        int samples, Func<int, double> level, Func<int, double, double> sensor, Func<int, List<double>, double> valve)
    {
        (RandomPlant.Run plant, List<double> commands) = (sample.Plant.Start(new(sample.Seed)), []);
        servo.Reset();
        return [.. Enumerable.Range(0, samples).Select(k =>
        {
            double output = plant.Read();
            commands.Add(servo.Step(Level(level(k)), sensor(k, output)));
            plant.Apply(valve(k, commands));
            return (output, servo.Status);
        })];
    }
}
