using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Cli.Tests.Reports;

/// <summary>Simulated logs, and what tests read from the pages on them.</summary>
internal static class Pages
{
    public const double Noise = 0.01;

    public static string Sections(string page) =>
        string.Join(' ', Regex.Matches(page, "<section id=\"([^\"]+)\"").Select(m => m.Groups[1].Value));

    public static double Number(string text, string pattern) =>
        double.Parse(Regex.Match(text, pattern).Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>Random steps of each input within ±1, and outputs from 0 with uniform noise of this standard deviation.</summary>
    /// <param name="header">The inputs, then the outputs.</param>
    /// <param name="inputs">How many there are.</param>
    /// <param name="next">The next outputs, from all inputs so far and the present outputs.</param>
    /// <param name="hold">A step's mean length.</param>
    public static string Log(string header, int inputs, Func<List<double[]>, double[], double[]> next, int hold = 8)
    {
        (var random, var text) = (new Random(1), new StringBuilder(header + "\n"));
        double[] y = new double[header.Split(',').Length - inputs];
        List<double[]> u = [.. Enumerable.Repeat(new double[inputs], 20)];
        double Uniform() => (2 * random.NextDouble()) - 1;
        for (int k = 0; k < 600; k++, y = next(u, y))
        {
            u.Add([.. u[^1].Select(held => random.Next(hold) == 0 ? Uniform() : held)]);
            IEnumerable<double> row = u[^1].Concat(y.Select(value => value + (Math.Sqrt(3) * Noise * Uniform())));
            text.AppendJoin(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture))).Append('\n');
        }

        return text.ToString();
    }
}
