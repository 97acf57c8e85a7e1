using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Reports;

namespace KoopmanDsl.Cli.Tests.Reports;

public sealed class ChartTests
{
    // Those of DejaVu Sans at 11 pixels, which is the widest common font. No other character of a number is wider than a digit.
    private const double DigitWidth = 7, Ascent = 10.3, Descent = 2.6;

    [Theory]
    [InlineData(0, 1, false)]
    [InlineData(-3, 3, false)]
    [InlineData(-0.000123, 0.000456, false)]
    [InlineData(-101325.5, -101321, false)]
    [InlineData(-1.2345e-30, -1.2341e-30, false)]
    [InlineData(1e-12, 1e3, true)]
    public void No_axis_title_touches_its_numbers(double low, double high, bool isLogarithmic)
    {
        string svg = new Chart(new("across", [low, high], isLogarithmic), new("up", [low, high], isLogarithmic)).Figure("a", "").ToString();
        (double X, double Y, int Length)[] Numbers(string anchor) => [.. Regex.Matches(svg, $"<text dominant[^>]*\"{anchor}\"[^>]*>([^<]+)")
            .Select(text => (Pages.Number(text.Value, @"\(([\d.]+),"), Pages.Number(text.Value, @",([\d.]+)\)"), text.Groups[1].Length))];
        double up = Pages.Number(svg, @"translate\(([\d.]+),[\d.]+\) rotate\(-90\)[^>]*>up<");
        double across = Pages.Number(svg, @"y=""([\d.]+)"">across<");

        Assert.InRange(up, Ascent, Numbers("end").Min(number => number.X - (DigitWidth * number.Length)) - Descent - 2);
        Assert.InRange(across, Numbers("middle").Max(number => number.Y) + 11 + Ascent, 290 - Descent);
    }

    [Theory]
    [InlineData(101325.1, 101325.5, "101325.2 101325.3 101325.4")]
    [InlineData(-0.21, 0.21, "-0.1 0 0.1")]
    public void Neighbouring_numbers_differ_and_have_no_stray_digits(double low, double high, string expected)
    {
        string svg = new Chart(new("across", [0, 1]), new("up", [low, high])).Figure("a", "").ToString();

        Assert.Contains(expected, string.Join(' ', Regex.Matches(svg, "\"end\"[^>]*>([^<]+)").Select(text => text.Groups[1].Value)));
    }
}
