using KoopmanDsl.Design.Running;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>A line of a <see cref="Trend"/>, with a value for each sample. It breaks at a NaN.</summary>
internal sealed record Trace(string Name, OxyColor Colour, IReadOnlyList<double> Values, LineStyle Style = LineStyle.Solid);

/// <summary>One signal over time, across the whole page.</summary>
internal static class Trend
{
    /// <summary>A loop's signals as they are drawn, with the outputs above what drives them.</summary>
    public static IEnumerable<int> Order(StoredLoop loop) =>
        [.. Enumerable.Range(loop.Drivers, loop.Lifting.Outputs.Count), .. Enumerable.Range(0, loop.Drivers)];

    /// <param name="clock">The unit of time.</param>
    /// <param name="signal">Its limits are drawn where it comes to them, if it is an input.</param>
    /// <param name="isInput">Whether it is.</param>
    /// <param name="traces">The first sets the axes, and a dashed one is shown whole too.</param>
    public static Chart Of(Clock clock, Signal signal, bool isInput, params Trace?[] traces)
    {
        Trace[] drawn = [.. traces.OfType<Trace>()];
        IEnumerable<double> shown = drawn.Where((trace, i) => i == 0 || trace.Style == LineStyle.Dash).SelectMany(trace => trace.Values);
        (double low, double high, int samples) = (shown.Min(), shown.Max(), Math.Max(drawn[0].Values.Count, 2));
        double least = ReportThresholds.LeastSpan * Math.Max(Math.Max(-low, high), ReportThresholds.LeastSpan);
        Chart chart = new(clock.Over(samples), new(signal.Name, [low - least, high + least]));
        foreach (double limit in new[] { signal.Min, signal.Max }.Where(limit => isInput && limit >= low && limit <= high))
        {
            chart.Line("limit", Chart.Grey, [(0, limit), (clock.At(samples), limit)], LineStyle.Dash);
        }

        foreach (Trace trace in drawn)
        {
            var envelope = new Envelope();
            trace.Values.ToList().ForEach(envelope.Add);
            chart.Line(trace.Name, trace.Colour, envelope.Points.Select(point => (clock.At(point.X), point.Y)), trace.Style);
        }

        return chart;
    }
}
