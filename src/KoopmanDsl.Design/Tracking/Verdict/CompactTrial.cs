using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Simulation;
using static KoopmanDsl.Design.Tracking.VerdictThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Closes a law that was made for another model on each plant that a compact model's data allow.</summary>
/// <remarks>After a few moves only the compact model knows its doubts, so a law must bear those, though its proof need not.</remarks>
internal sealed class CompactTrial(ProcessModel compact, ProcessLog log, DesignResult design)
{
    private readonly ProcessWindow _window = compact.Window;
    private readonly TrackingLaw _law = (TrackingLaw)design.Law;
    private readonly TrackingController _controller = new(design);

    public bool Passes(CancellationToken cancellation) => AllowedPlants.Of(_window, compact.Compact!).All(slopes =>
    {
        cancellation.ThrowIfCancellationRequested();
        return Settles(slopes.ToRowArrays());
    });

    /// <summary>The middle of each signal's logged or certified range. A load would make any such point one of rest.</summary>
    private double[] Rest()
    {
        double[] rest = [.. log.Columns.Select(column => (column.Min() + column.Max()) / 2)];
        foreach (TrackedOutput y in _law.Tracked)
        {
            rest[_window.Drivers + y.Output] = (y.Min + y.Max) / 2;
        }

        return rest;
    }

    /// <summary>Whether the error after a small step of every set point has all but gone, for good, within a few logs' time.</summary>
    private bool Settles(double[][] slopes)
    {
        (double[] rest, double[] registers, double[] inputs) = (Rest(), new double[_window.Registers], new double[_window.Inputs]);
        double[] steps = [.. _law.Tracked.Select(y => TrialStep * (y.Max - y.Min))], outputs = rest[_window.Drivers..];
        double[] setPoints = [.. _law.Tracked.Select((y, i) => outputs[y.Output] + steps[i])];
        (Control control, int samples) = (_controller.TakeOver(rest), TrialLogs * Math.Min(log.Rows, MostTrialRows));
        for (int k = 0; k < samples; k++)
        {
            bool isNear = _law.Tracked.Index().All(y => Math.Abs(outputs[y.Item.Output] - setPoints[y.Index]) < TrialBand * steps[y.Index]);
            if (2 * k > samples && !isNear)
            {
                return false;
            }

            control(setPoints, [.. outputs, .. rest[_window.Inputs.._window.Drivers]], inputs);
            foreach ((int i, double value) in inputs.Concat(rest[_window.Inputs.._window.Drivers]).Concat(outputs).Index())
            {
                _window.Push(registers, i, _window.Signals[i].ToWindow(value) - _window.Signals[i].ToWindow(rest[i]));
            }

            outputs = [.. slopes.Select((row, output) => Next(row, registers, _window.Drivers + output, rest))];
        }

        return true;
    }

    private double Next(double[] slopes, double[] registers, int signal, double[] rest) =>
        rest[signal] + (_window.Signals[signal].Scale * VectorOps.Dot(slopes, registers));
}
