using static System.FormattableString;

namespace Fractionator;

/// <summary>A run as SVG. It has no background, and its colours can be read on white and on black.</summary>
internal static class Figure
{
    private const string Grey = "#767E89", Dashed = $"""stroke="{Grey}" stroke-dasharray="5 4" """;
    private const int Left = 56, Right = 890, Height = 120, Gap = 40;

    private static readonly string[] Colours = ["#1F7FE0", "#DB6A14", "#2E9E5B"];

    public static string Of(Moment[] run)
    {
        string[] panels =
        [
            Panel(
                run, 0, [-1.5, 0, 1], [("top", m => m.Outputs[0]), ("side", m => m.Outputs[1])], m => m.SetPoints[0], m => m.SetPoints[1]),
            Panel(run, 1, [-1, -0.5, 0, 1], [("bottom, kept above -0.5", m => m.Outputs[2])], _ => -0.5),
            Panel(run, 2, [-0.5, 0, 0.5], [("top draw", m => m.Inputs[0]), ("side draw", m => m.Inputs[1]), ("duty", m => m.Inputs[2])]),
        ];
        double hours = run.Length * Column.SampleTime / 3600;
        return Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 510" font-family="sans-serif" font-size="14" fill="{Grey}">
            <title>A simulated fractionator, held at its set points with the least duty that keeps its bottom above a limit</title>
            {string.Join('\n', panels)}
            <text x="{(Left + Right) / 2}" y="504" text-anchor="middle">{hours:F0} simulated hours. Dashed: set points, the limit</text>
            </svg>

            """);
    }

    private static string Panel(
        Moment[] run, int place, double[] ticks, (string Name, Func<Moment, double> Value)[] signals, params Func<Moment, double>[] marks)
    {
        int top = Gap + (place * (Height + Gap));
        double Y(double value) => double.Lerp(top + Height, top, (value - ticks[0]) / (ticks[^1] - ticks[0]));
        string Line(Func<Moment, double> value, string style) => $"""<polyline fill="none" {style} points=" """
            + string.Join(' ', run.Select((at, k) => Invariant($"{double.Lerp(Left, Right, (double)k / run.Length):F1},{Y(value(at)):F1}")))
            + "\"/>";
        string Tick(double tick) => Invariant($"""
            <path d="M{Left} {Y(tick):F1}H{Right}" stroke="{Grey}" opacity=".25"/>
            <text x="{Left - 8}" y="{Y(tick) + 5:F1}" text-anchor="end">{tick}</text>
            """);
        string Signal((string Name, Func<Moment, double> Value) signal, int i) =>
            Invariant($"""<text x="{Left + (110 * i)}" y="{top - 10}" fill="{Colours[i]}" font-weight="bold">{signal.Name}</text>""")
            + Line(signal.Value, $"""stroke="{Colours[i]}" stroke-width="1.6" """);
        return string.Join('\n', [.. ticks.Select(Tick), .. marks.Select(mark => Line(mark, Dashed)), .. signals.Select(Signal)]);
    }
}
