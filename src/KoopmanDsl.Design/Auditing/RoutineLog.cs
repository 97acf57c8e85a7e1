using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Auditing;

/// <summary>A log of a loop in service.</summary>
/// <param name="Loop">Its design.</param>
/// <param name="Signals">The inputs, the disturbances and the outputs.</param>
/// <param name="SetPoints">A column for each, or none if they were not logged.</param>
internal sealed record RoutineLog(StoredLoop Loop, ProcessLog Signals, double[][] SetPoints)
{
    private double[] Resolutions => field ??= [.. Loop.Lifting.Outputs.Select((_, output) => ResolutionOf(output))];

    public static RoutineLog Read(StoredLoop loop, DataSet data, CancellationToken cancellation)
    {
        (int drivers, int setPoints, int outputs) = (loop.Drivers, data.InputCount - loop.Drivers, loop.Lifting.Outputs.Count);
        if ((setPoints != 0 && setPoints != loop.Tracked.Length) || data.OutputCount != outputs)
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                Invariant($"The data have {data.InputCount} inputs and {data.OutputCount} outputs, but the design has {drivers} and ")
                + Invariant($"{outputs}, counting disturbances as inputs. Its {loop.Tracked.Length} set points may follow the inputs."));
        }

        // A wild reading says nothing of the plant, so it is taken out as for an automatic fit.
        Signal[] held = [.. loop.Signals[..drivers], .. loop.Tracked.Take(setPoints).Select(signal => loop.Signals[signal])];
        var all = ProcessLog.Read(new(held, loop.Lifting.Outputs) { Automatic = loop.Settling is not null }, data, cancellation);
        return new(loop, all with { Columns = [.. all.Columns[..drivers], .. all.Columns[^outputs..]] }, all.Columns[drivers..^outputs]);
    }

    public double[] Readings(int output) => Signals.Columns[Loop.Drivers + output];

    /// <summary>The least noise that an output is taken to have.</summary>
    public double Resolution(int output) => Resolutions[output];

    public string OutputName(int output) => Loop.Lifting.Outputs[output].Name;

    /// <summary>Null if the output has none, or it was not logged.</summary>
    public double[]? SetPoint(int output) => SetPoints.ElementAtOrDefault(Array.IndexOf(Loop.Tracked, Loop.Drivers + output));

    /// <summary>So many samples in seconds, if the design has a sample time.</summary>
    public double Time(double samples) => samples * (Loop.SampleTime ?? 1);

    public string Span(double samples) => $"{Number(Time(samples))} {(Loop.SampleTime is null ? "samples" : "s")}";

    /// <summary>To the two digits that an audit can know.</summary>
    public static string Number(double value) => value == 0 ? "0" : Invariant($"{RoundNumbers.Near(value, Math.Abs(value) / 10):G9}");

    public static string Percent(double share) => Invariant($"{100 * share:F0}%");

    /// <summary>A reading that is rounded flickers by half a step at some levels, and not at all at others.</summary>
    private double ResolutionOf(int output)
    {
        double[] levels = [.. Readings(output).Distinct().Order()];
        double step = levels.Skip(1).Zip(levels, (next, level) => next - level).DefaultIfEmpty().Median();
        return Math.Max(step / 4, AuditThresholds.LeastNoise * Loop.Unit(Loop.Drivers + output));
    }
}
