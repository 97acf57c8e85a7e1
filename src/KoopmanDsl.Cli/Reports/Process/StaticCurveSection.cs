using KoopmanDsl.Identification.Fitted;
using OxyPlot;
using static KoopmanDsl.Cli.Reports.ReportThresholds;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Where the model rests as each input or disturbance moves, over the data.</summary>
internal static class StaticCurveSection
{
    private const int MostFigures = 9, ShortestHold = 5;

    public static Html Of(Subject subject, ProcessView model)
    {
        var rests = new Equilibria(model, subject.Data);
        (Signal[] signals, int drivers, double[] mean) = (model.Signals, model.Model.Window.Drivers, Equilibria.Mean(rests.Rows));
        int[] outputs = [.. Enumerable.Range(drivers, signals.Length - drivers).Where(output => rests.Span(output) > 0)];
        int[] moved = [.. Enumerable.Range(0, drivers).Where(driver => rests.Span(driver) > 0)];
        Dictionary<int, double[][]> curves = moved.ToDictionary(driver => driver, driver => rests.Curve(mean, driver));
        double Travel(int driver, int signal) =>
            curves[driver] is [_, ..] curve ? (curve.Max(at => at[signal]) - curve.Min(at => at[signal])) / rests.Span(signal) : 0;
        bool Integrates(int driver, int output) =>
            Travel(driver, output) > 0.5 && Travel(driver, driver) < Upright * Travel(driver, output);

        double[][] holds = [.. Holds(subject.Data.Run, model).Select(model.Row)];
        Html Figure(int driver, int output)
        {
            (double X, double Y) Place(double[] point) => (point[driver], point[output]);
            Scale Axis(int signal) => new(signals[signal].Name, [rests.Ranges[signal].Low, rests.Ranges[signal].High]);
            Chart chart = new Chart(Axis(driver), Axis(output))
                .Dots("sample", Chart.Grey, rests.Rows.Where((_, k) => k % Math.Min(drivers, 2) == 0).Select(Place), size: 1.5)
                .Dots("end of a long hold", Chart.Orange, holds.Select(Place), size: 2.5);
            foreach (double share in drivers > 1 ? ReportThresholds.OtherDrivers : [])
            {
                double[] others =
                    [.. mean.Select((x, i) => i < drivers && i != driver ? rests.Ranges[i].Low + (share * rests.Span(i)) : x)];
                chart.Line("the others low, or high", Chart.Blue, rests.Curve(others, driver).Select(Place), LineStyle.Dash, thickness: 1);
            }

            return chart.Line("the model at rest", Chart.Blue, curves[driver].Select(Place), thickness: 2)
                .Figure($"static{driver}-{output}", $"{signals[output].Name} against {signals[driver].Name}.");
        }

        int[] curved = [.. moved.Where(driver => curves[driver].Length > 1 && !outputs.Any(output => Integrates(driver, output)))];
        int perOutput = Math.Max(MostFigures / Math.Max(outputs.Length, 1), 1);
        string others = drivers > 1 ? ", with the other inputs at their means" : "";
        IEnumerable<string> levels =
            from output in outputs
            from driver in moved.Where(driver => Integrates(driver, output)).Take(1)
            let balance = curves[driver].Average(point => point[driver])
            select Invariant($"{signals[output].Name} has no static curve: the model integrates, so it can rest at any level when ")
                + Invariant($"{signals[driver].Name} is about {balance:G3}{others}. ");
        string account = string.Concat(levels) + (curved.Length > 0
            ? $"The line is where the model can rest{others}. The plant was moving at most samples, so they lie on both sides of it."
            : "");
        return drivers == 0 ? Html.Empty : ReportPage.Section(
            "static",
            "The static curve",
            account.Length > 0 ? account.TrimEnd() : "There is none: the model has no point of rest near the middle of the data.",
            from output in outputs
            from driver in curved.OrderByDescending(driver => Travel(driver, output)).Take(perOutput).Order()
            select Figure(driver, output));
    }

    /// <summary>The last sample of the longer half of the stretches in which no input moves. The plant is nearest to rest there.</summary>
    private static IEnumerable<Sample> Holds(IReadOnlyList<Sample> run, ProcessView model)
    {
        int shortest = model.Window.Signals.Max(signal => signal.DeadTime) + Math.Max(ShortestHold, model.Reach / 2);
        int[] moves = [0, .. Enumerable.Range(1, run.Count - 1).Where(k => !run[k].Input.SequenceEqual(run[k - 1].Input))];
        (int End, int Length)[] holds = [.. moves.Zip(moves.Skip(1), (start, end) => (end - 1, end - start))];
        return holds.OrderByDescending(hold => hold.Length).Take(Math.Min((holds.Length + 1) / 2, 60))
            .Where(hold => hold.Length >= shortest).Select(hold => run[hold.End]);
    }
}
