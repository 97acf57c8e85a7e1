using static System.FormattableString;

namespace Neutralisation;

/// <summary>Both runs as SVG. It has no background, and its colours can be read on white and on black.</summary>
internal static class Figure
{
    private const string Blue = "#1F7FE0", Orange = "#DB6A14", Grey = "#767E89";
    private const int Left = 56, Right = 890;

    public static string Of(Trial servo, Trial pid)
    {
        int samples = servo.Moments.Length;
        double X(double sample) => double.Lerp(Left, Right, sample / samples);
        string Panel(string title, int top, int bottom, int[] ticks, Func<Moment, double> value, bool hasSetPoint)
        {
            double Y(double y) => double.Lerp(bottom, top, (y - ticks[0]) / (ticks[^1] - ticks[0]));
            string Line(Trial trial, Func<Moment, double> of, string style) =>
                $"""<polyline fill="none" stroke-linejoin="round" {style} points=" """
                + string.Join(' ', trial.Moments.Select((moment, k) => Invariant($"{X(k):F1},{Y(of(moment)):F1}"))) + "\"/>";
            return Each(ticks, tick => $"""
                    <path d="M{Left} {Y(tick):F1}H{Right}" stroke="{Grey}" opacity=".25"/>
                    <text x="{Left - 8}" y="{Y(tick) + 5:F1}" text-anchor="end">{tick}</text>
                    """)
                + Invariant($"""<text transform="translate(16 {(top + bottom) / 2}) rotate(-90)" text-anchor="middle">{title}</text>""")
                + (hasSetPoint ? Line(servo, moment => moment.SetPoint, $"""stroke="{Grey}" stroke-dasharray="5 4" """) : "")
                + Line(pid, value, $"""stroke="{Orange}" stroke-width="1.6" """)
                + Line(servo, value, $"""stroke="{Blue}" stroke-width="{(hasSetPoint ? "2.2" : "1.2")}" """);
        }

        string loads = Each(Enumerable.Range(0, samples / Trial.Stage / 2), i => $"""
            <rect x="{X(((2 * i) + 1) * Trial.Stage):F1}" y="38" width="{X(Trial.Stage) - Left:F1}" height="306" opacity=".1"/>
            """);
        string minutes = Each(Enumerable.Range(0, (int)(samples * Tank.SampleTime / 1800) + 1), i => $"""
            <text x="{X(1800 * i / Tank.SampleTime):F1}" y="364" text-anchor="middle">{30 * i}</text>
            """);
        return Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 390" font-family="sans-serif" font-size="14" fill="{Grey}">
            <title>The pH of a simulated tank under a controller designed from its log, and under the best PID</title>
            <text x="{Left}" y="14" fill="{Blue}" font-weight="bold">{Scores(servo)}</text>
            <text x="{Left}" y="31" fill="{Orange}" font-weight="bold">{Scores(pid)}</text>
            <text x="{Right}" y="14" text-anchor="end">Dashed: the set point</text>
            <text x="{Right}" y="31" text-anchor="end">Shaded: an unmeasured load</text>
            {loads}
            {Panel("pH", 38, 238, [5, 6, 7, 8, 9, 10], moment => moment.Ph, hasSetPoint: true)}
            {Panel("base (ml/s)", 264, 344, [11, 15, 19], moment => moment.Flow, hasSetPoint: false)}
            {minutes}
            <text x="{(Left + Right) / 2}" y="384" text-anchor="middle">time (minutes), on the simulated tank</text>
            </svg>

            """);
    }

    private static string Scores(Trial trial) =>
        Invariant($"{trial.Name}: mean error {100 * trial.AfterSetPoints:F1}% after set points, {100 * trial.AfterLoads:F2}% after loads");

    private static string Each(IEnumerable<int> items, Func<int, FormattableString> markup) =>
        string.Join('\n', items.Select(markup).Select(Invariant));
}
