using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Paper;

internal sealed record Curve(string Name, (double X, double Y)[] Points);

/// <summary>The two kinds of figure in the paper.</summary>
internal static class Figures
{
    private const double OutputRange = 4, LeastError = 1e-4, MostError = 1e6;

    /// <summary>OxyPlot clips a legend entry to its own guess of the width, which is too small for most fonts.</summary>
    private static readonly string Room = new('\u00A0', 10);

    private static readonly OxyColor Blue = OxyColor.Parse("#0072B2"), Red = OxyColor.Parse("#D55E00");
    private static readonly OxyColor[] Colours = [Blue, Red, OxyColor.Parse("#009E73"), OxyColor.Parse("#CC79A7")];
    private static readonly LineStyle[] Styles = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot, LineStyle.DashDot];

    public static PlotModel Errors(string title, string subtitle, IEnumerable<Curve> curves)
    {
        var errors =
            new LogarithmicAxis { Title = "error per entry of Ψ", Minimum = LeastError, Maximum = MostError, StringFormat = "0E0" };
        PlotModel plot = Plot(title, subtitle, "step", errors);
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendSymbolLength = 32,
            LegendLineSpacing = 8,
        });
        foreach ((int index, Curve curve) in curves.Index())
        {
            Add(plot, curve, MostError, new() { Title = curve.Name + Room, Color = Colours[index], LineStyle = Styles[index] });
        }

        return plot;
    }

    public static PlotModel Outputs(string title, string subtitle, IEnumerable<(Curve Curve, bool Converged)> runs)
    {
        PlotModel plot = Plot(title, subtitle, "time (s)", new LinearAxis { Title = "y", Minimum = -OutputRange, Maximum = OutputRange });
        foreach ((Curve curve, bool converged) in runs)
        {
            Add(plot, curve, OutputRange, new() { Color = OxyColor.FromAColor(130, converged ? Blue : Red), StrokeThickness = 1 });
        }

        return plot;
    }

    private static PlotModel Plot(string title, string subtitle, string across, Axis up)
    {
        (up.Position, up.MajorGridlineStyle, up.MajorGridlineColor) = (AxisPosition.Left, LineStyle.Solid, OxyColor.Parse("#E8E8E8"));
        up.AxisTitleDistance = 16;
        return new()
        {
            Title = $"{title}: {subtitle}",
            TitleFontSize = 14,
            TitlePadding = 10,
            Background = OxyColors.White,
            DefaultFont = "sans-serif",
            Padding = new(16),
            Axes = { new LinearAxis { Position = AxisPosition.Bottom, Title = across, AxisTitleDistance = 10 }, up },
        };
    }

    /// <summary>A curve that diverges is held well outside the frame, where a renderer can still clip it.</summary>
    private static void Add(PlotModel plot, Curve curve, double range, LineSeries series)
    {
        series.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, Math.Clamp(point.Y, -100 * range, 100 * range))));
        plot.Series.Add(series);
    }
}
