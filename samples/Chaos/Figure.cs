using static System.FormattableString;

namespace Chaos;

/// <summary>Both regions and one run as SVG. It has no background, and its colours can be read on white and on black.</summary>
internal static class Figure
{
    private const string Blue = "#1F7FE0", Orange = "#DB6A14", Grey = "#767E89";
    private const int Corners = 120, AttractorPoints = 900, Top = 38, Bottom = 338;

    /// <summary>The range of y, and that of the starts in the log.</summary>
    private const double Reach = 2.5, LoggedReach = 1.2;

    private static readonly int[] Ticks = [-2, -1, 0, 1, 2];

    public static string Of(IReadOnlyList<double> readings, int freeSamples) => Invariant($"""
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 384" font-family="sans-serif" font-size="14" fill="{Grey}">
        <title>The certified regions of a linear and a quadratic law on Hénon's map, and a run of the quadratic one</title>
        <text x="56" y="22" fill="{Blue}" font-weight="bold">Quadratic law: {100 * Tamer.Certificate.Coverage:F0}% of the starts</text>
        <text x="330" y="22" fill="{Orange}" font-weight="bold">Linear law: {100 * LinearTamer.Certificate.Coverage:F0}%</text>
        <text x="890" y="22" text-anchor="end">Dashed: the log's starts. Dots: the chaos</text>
        <text transform="translate(16 {(Top + Bottom) / 2}) rotate(-90)" text-anchor="middle">y</text>
        {Plane()}
        {Run(readings, freeSamples)}
        </svg>

        """);

    private static double Y(double y) => double.Lerp(Bottom, Top, (y + Reach) / (2 * Reach));

    private static string Plane()
    {
        const int Left = 56, Right = 416;
        static double X(double before) => double.Lerp(Left, Right, (before + Reach) / (2 * Reach));
        static string Region(Func<ReadOnlySpan<double>, double> levelAt, string colour) =>
            $"""<polygon fill="{colour}" fill-opacity=".2" stroke="{colour}" stroke-width="2" points=" """
            + string.Join(' ', Outline(levelAt).Select(corner => Invariant($"{X(corner.Before):F1},{Y(corner.Now):F1}"))) + "\"/>";
        IEnumerable<string> dots = new SimulatedMap(0.2, 0.1).Orbit().Skip(20).Take(AttractorPoints)
            .Select(point => Invariant($"M{X(point.Before):F1} {Y(point.Now):F1}h0"));
        string ticks = Each(Ticks, tick => $"""
            <text x="{Left - 8}" y="{Y(tick) + 5:F1}" text-anchor="end">{tick}</text>
            <text x="{X(tick):F1}" y="{Bottom + 20}" text-anchor="middle">{tick}</text>
            """);
        return Invariant($"""
            {ticks}
            <path d="M{Left} {Top}H{Right}V{Bottom}H{Left}Z" fill="none" stroke="{Grey}" opacity=".25"/>
            {Region(Tamer.LevelAt, Blue)}
            {Region(LinearTamer.LevelAt, Orange)}
            <path d="M{X(-LoggedReach):F1} {Y(LoggedReach):F1}H{X(LoggedReach):F1}V{Y(-LoggedReach):F1}H{X(-LoggedReach):F1}Z"
                  fill="none" stroke="{Grey}" stroke-dasharray="5 4"/>
            <path d="{string.Concat(dots)}" stroke="{Grey}" stroke-width="1.8" stroke-linecap="round"/>
            <text x="{(Left + Right) / 2}" y="378" text-anchor="middle">y one sample ago</text>
            """);
    }

    private static string Run(IReadOnlyList<double> readings, int freeSamples)
    {
        const int Left = 450, Right = 880;
        double X(int sample) => double.Lerp(Left, Right, (double)sample / readings.Count);
        string Line(int first, int last, string colour) =>
            $"""<polyline fill="none" stroke-linejoin="round" stroke="{colour}" stroke-width="1.8" points=" """
            + string.Join(' ', Enumerable.Range(first, last - first + 1).Select(k => Invariant($"{X(k):F1},{Y(readings[k]):F1}"))) + "\"/>";
        string grid = Each(Ticks, tick => $"""<path d="M{Left} {Y(tick):F1}H{Right}" stroke="{Grey}" opacity=".25"/>""");
        string samples = Each(Enumerable.Range(0, (readings.Count / 10) + 1), i => $"""
            <text x="{X(10 * i):F1}" y="{Bottom + 20}" text-anchor="middle">{10 * i}</text>
            """);
        return Invariant($"""
            {grid}
            {samples}
            {Line(0, freeSamples, Grey)}
            {Line(freeSamples, readings.Count - 1, Blue)}
            <text x="{X(freeSamples):F1}" y="{Top + 20}" fill="{Blue}">The law takes over</text>
            <text x="{(Left + Right) / 2}" y="378" text-anchor="middle">sample, on the simulated map</text>
            """);
    }

    /// <summary>Where V = 1 in the plane of the two readings, for the past input at which V is least.</summary>
    private static IEnumerable<SimulatedMap> Outline(Func<ReadOnlySpan<double>, double> levelAt) =>
        Enumerable.Range(0, Corners).Select(corner =>
        {
            // V is a quadratic form, so three inputs give its parabola, and it grows as the square of the distance.
            (double now, double before) = double.SinCosPi(2.0 * corner / Corners);
            (double below, double at, double above) = (levelAt([-1, before, now]), levelAt([0, before, now]), levelAt([1, before, now]));
            (double slope, double curvature) = ((above - below) / 2, above + below - (2 * at));
            double radius = 1 / Math.Sqrt(at - (slope * slope / (2 * curvature)));
            return new SimulatedMap(radius * before, radius * now);
        });

    private static string Each(IEnumerable<int> items, Func<int, FormattableString> markup) =>
        string.Join('\n', items.Select(markup).Select(Invariant));
}
