using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Simulation;
using OxyPlot;
using static KoopmanDsl.Cli.Reports.ReportThresholds;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The sensitivity over frequency at each operating point, with the band of the plants that the proof covers.</summary>
internal static class SensitivitySection
{
    public static Html Of(Comparison comparison, Clock clock)
    {
        bool isUniform = comparison.Law.Schedule.Count == 0 && comparison.Law.Window.Signals.All(signal => signal.Curve is null);
        Html Figure(Scenario scenario, int index)
        {
            FrequencyPoint[] points = comparison.OwnAt(scenario.Start).Frequencies();
            FrequencyPoint[]? pid = comparison.Pid is null ? null : comparison.PidAt(scenario.Start).Frequencies();
            double Rate(double frequency) => frequency / clock.At(1);
            FrequencyPoint? felt = points.SkipWhile(point => point.Sensitivity < LeastSensitivity).FirstOrDefault();
            double slowest = Math.Min(felt?.Frequency ?? 0, LatestAxisStart);
            static double High(FrequencyPoint point) => point.High >= point.Sensitivity ? point.High : double.PositiveInfinity;
            (double peak, double worst) = (points.Max(point => point.Sensitivity), points.Max(High));
            (double first, double last) = (Rate(slowest / 2), Rate(Math.PI));
            Chart chart = new Chart(
                    new($"frequency ({clock.FrequencyUnit})", [2 * first, last / 2], IsLogarithmic: true),
                    new("sensitivity", [0, comparison.Peak, Math.Min(worst, 2 * comparison.Peak)]))
                .Band("uncertainty", Chart.Blue, points.Select(point => (Rate(point.Frequency), point.Low, High(point))))
                .Line("limit", Chart.Grey, [(first, comparison.Peak), (last, comparison.Peak)], LineStyle.Dash);
            IEnumerable<(double, double)> Curve(FrequencyPoint[] loop) => loop.Select(at => (Rate(at.Frequency), at.Sensitivity));
            return (pid is null ? chart : chart.Line(ResponseSection.PidName, Chart.Orange, Curve(pid)))
                .Line(ResponseSection.OwnName, Chart.Blue, Curve(points), thickness: 1.8)
                .Figure(
                    $"sensitivity{index}",
                    Invariant($"At {(isUniform ? "every set point" : comparison.Describe(scenario.Start))}. The peak is {peak:F2}")
                    + (double.IsFinite(worst) ? Invariant($", and that of the band {worst:F2}.") : "."));
        }

        (int outputs, int tracked) = (comparison.Law.Window.Outputs, comparison.Law.Tracked.Count);
        return ReportPage.Section(
            "sensitivity",
            "Sensitivity",
            "The sensitivity is the factor by which feedback multiplies the effect of a load at each frequency. "
            + "Below 1 the loop helps, and a high peak means little margin. "
            + "The band covers the plants that the data allow and the proof assumes."
            + (outputs > 1 ? " With several signals it is the largest singular value, and the band is a bound." : "")
            + (tracked < outputs ? " Since some outputs are only read, it is taken at the inputs." : ""),
            comparison.Programme.Scenarios.Take(isUniform ? 1 : int.MaxValue).Select(Figure));
    }
}
