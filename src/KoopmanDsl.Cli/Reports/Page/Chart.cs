using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace KoopmanDsl.Cli.Reports;

/// <summary>An axis: its title, and the values that it must show.</summary>
internal sealed record Scale(string Title, IEnumerable<double> Values, bool IsLogarithmic = false);

/// <summary>The room that a figure takes: half a row of the page, a whole row, or a low one beneath another figure.</summary>
internal enum Frame
{
    Half,
    Wide,
    Strip,
}

/// <summary>One figure, as SVG inside the page.</summary>
internal sealed partial class Chart
{
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2"), Orange = OxyColor.Parse("#D55E00"), Grey = OxyColor.Parse("#8A8F98");

    private readonly PlotModel _plot =
        new() { DefaultFont = "sans-serif", DefaultFontSize = 11, PlotAreaBorderColor = Grey, Padding = new(22, 4, 12, 20) };
    private readonly OrderedDictionary<string, Html> _keys = [];
    private readonly List<(double X, string Word)> _events = [];
    private readonly (string Across, string Up) _titles;
    private readonly Axis _across;
    private readonly Axis _up;

    public Chart(Scale across, Scale up)
    {
        _titles = (across.Title, up.Title);
        _plot.Axes.Add(_across = AxisOf(across, AxisPosition.Bottom));
        _plot.Axes.Add(_up = AxisOf(up, AxisPosition.Left));
    }

    /// <summary>A line, which breaks at a NaN. A name is shown once, however many lines have it.</summary>
    public Chart Line(
        string name, OxyColor colour, IEnumerable<(double X, double Y)> points, LineStyle style = LineStyle.Solid, double thickness = 1.3)
    {
        var line = new LineSeries { Color = colour, LineStyle = style, StrokeThickness = thickness };
        line.Points.AddRange(points.Select(point => new DataPoint(Near(_across, point.X), Near(_up, point.Y))));
        _plot.Series.Add(line);
        _keys[name] = Key(name, colour, style == LineStyle.Solid ? "━" : "┅");
        return this;
    }

    /// <summary>The line on which both axes have the same value.</summary>
    public Chart Diagonal(string name) =>
        Line(name, Grey, [(_across.Minimum, _across.Minimum), (_across.Maximum, _across.Maximum)], LineStyle.Dash);

    public Chart Dots(
        string name, OxyColor colour, IEnumerable<(double X, double Y)> points, MarkerType marker = MarkerType.Circle, double size = 2)
    {
        var dots = new ScatterSeries { MarkerType = marker, MarkerSize = size, MarkerFill = OxyColor.FromAColor(170, colour) };
        dots.Points.AddRange(points
            .Where(point => double.IsFinite(point.X + point.Y))
            .Select(point => new ScatterPoint(Near(_across, point.X), Near(_up, point.Y))));
        if (dots.Points.Count > 0)
        {
            _plot.Series.Add(dots);
            _keys[name] = Key(name, colour, marker switch { MarkerType.Diamond => "◆", MarkerType.Triangle => "▲", _ => "●" });
        }

        return this;
    }

    /// <summary>The area between two lines.</summary>
    public Chart Band(string name, OxyColor colour, IEnumerable<(double X, double Low, double High)> points)
    {
        var area = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(50, colour), StrokeThickness = 0 };
        foreach ((double x, double low, double high) in points.Where(point => !double.IsNaN(point.Low) && !double.IsNaN(point.High)))
        {
            area.Points.Add(new(Near(_across, x), Near(_up, low)));
            area.Points2.Add(new(Near(_across, x), Near(_up, high)));
        }

        _plot.Series.Add(area);
        _keys[name] = Key(name, colour, "░");
        return this;
    }

    /// <summary>A vertical line, with a short word above the frame.</summary>
    public Chart Event(double x, string word)
    {
        _plot.Padding = new(_plot.Padding.Left, 18, _plot.Padding.Right, _plot.Padding.Bottom);
        _plot.Annotations.Add(new LineAnnotation { Type = LineAnnotationType.Vertical, X = x, Color = Grey, LineStyle = LineStyle.Dot });
        _events.Add((x, word));
        return this;
    }

    /// <param name="id">Unique in the page, since the clip paths of inline figures share one namespace.</param>
    /// <param name="caption">What to see in it.</param>
    /// <param name="frame">Its size.</param>
    public Html Figure(string id, string caption, Frame frame = Frame.Half)
    {
        (int width, int height) = frame == Frame.Half ? (460, 290) : (944, frame == Frame.Wide ? 240 : 140);

        // Figures above one another share their axis of time, however wide their numbers are.
        _plot.PlotMargins = new(frame == Frame.Half ? double.NaN : 60, double.NaN, frame == Frame.Half ? double.NaN : 15, double.NaN);
        string svg = new SvgExporter { Width = width, Height = height, IsDocument = false, TextMeasurer = new WidestFont() }
            .ExportToString(_plot);
        svg = ClipPathName().Replace(svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..], $"{id}-clip");
        svg = LikeDots().Replace(svg, dots => $"<g{dots.Groups[1]}>{dots.Value.Replace(dots.Groups[1].Value, "")}</g>");
        Html drawing = Html.Trusted(LongDecimals().Replace(svg, "").Replace(" shape-rendering=\"geometricPrecision\"", ""));

        // OxyPlot would place the titles by its guess at the browser's font, and so over the numbers. They get the padding instead.
        (double x, double y) = (_plot.PlotArea.Center.X, _plot.PlotArea.Center.Y);
        Html titles = Html.Of($"""
            <g font-family="sans-serif" font-size="11" text-anchor="middle"><text x="{x:F0}" y="{height - 5}">{_titles.Across}</text>
            <text transform="translate(12,{y:F0}) rotate(-90)">{_titles.Up}</text>
            {_events.Select(mark => Html.Of($"""<text x="{_across.Transform(mark.X):F0}" y="13" fill="#57606a">{mark.Word}</text>"""))}</g>
            """);
        return Html.Of($"""
            <figure{(frame == Frame.Half ? Html.Empty : Html.Trusted(" class=\"wide\""))}><div class="legend">{_keys.Values}</div>
            <svg viewBox="0 0 {width} {height}" role="img" aria-label="{caption}">
            {titles}{drawing}<figcaption>{caption}</figcaption></figure>
            """);
    }

    [GeneratedRegex("""(?<=<clipPath id="|<g clip-path="url\(#)clipPath""")]
    private static partial Regex ClipPathName();

    /// <summary>Digits past a tenth of a pixel, inside a tag.</summary>
    [GeneratedRegex(@"(?<=\d\.\d)\d{2,}(?=[^<>]*/>)")]
    private static partial Regex LongDecimals();

    /// <summary>A run of dots with one style, which is most of their text.</summary>
    [GeneratedRegex("""<ellipse [^>]*?( style="[^"]*")[^>]*/>(?>\s*<ellipse [^>]*?\1[^>]*/>)+""")]
    private static partial Regex LikeDots();

    /// <summary>The legend is HTML, because only the browser knows how wide its text is.</summary>
    private static Html Key(string name, OxyColor colour, string symbol) =>
        Html.Of($"""<span><b style="color: rgb({colour.R} {colour.G} {colour.B})">{symbol}</b> {name}</span>""");

    /// <summary>Holds a runaway value a little outside the frame, where it can still be clipped.</summary>
    private static double Near(Axis axis, double value) => axis is LogarithmicAxis
        ? Math.Clamp(value, axis.Minimum * 1.1, axis.Maximum)
        : Math.Clamp(value, axis.Minimum - (axis.Maximum - axis.Minimum), axis.Maximum + (axis.Maximum - axis.Minimum));

    private static Axis AxisOf(Scale scale, AxisPosition position)
    {
        double[] values =
            [.. scale.Values.Where(value => Math.Abs(value) < 1e100 && (!scale.IsLogarithmic || value > 1e-100)).DefaultIfEmpty(1)];
        (double low, double high) = (values.Min(), values.Max());
        double room = 0.05 * Math.Max(high - low, (1e-6 * Math.Abs(high)) + 1e-100);
        Axis axis = scale.IsLogarithmic
            ? new LogarithmicAxis { Minimum = Math.Max(low / 2, high * 1e-18), Maximum = high * 2, StringFormat = "G3", MinorTickSize = 0 }
            : new LinearAxis
            {
                Minimum = low - room,
                Maximum = high + room,
                StringFormat = "G10",
                MinorTickSize = 0,
                IntervalLength = position == AxisPosition.Left ? 40 : 70,
            };
        (axis.Position, axis.TicklineColor) = (position, Grey);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#ECEEF1"));
        return axis;
    }
}
