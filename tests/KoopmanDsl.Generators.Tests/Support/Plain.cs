using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>The formulas that generated code must equal, written in the plainest way.</summary>
internal static class Plain
{
    public static double[] Draw(this Random random, int length, double size = 1) =>
        [.. Enumerable.Range(0, length).Select(_ => size * ((2 * random.NextDouble()) - 1))];

    public static double[] Monomials(double[] x, int degree)
    {
        IEnumerable<double> OfDegree(int left, int first) => left == 0
            ? [1]
            : Enumerable.Range(first, x.Length - first).SelectMany(i => OfDegree(left - 1, i).Select(rest => x[i] * rest));
        return [.. Enumerable.Range(1, degree).SelectMany(d => OfDegree(d, 0))];
    }

    public static double[] Minus(this double[] x, IEnumerable<double> y) => [.. x.Zip(y, (a, b) => a - b)];

    public static double[] Plus(this double[] x, IEnumerable<double> y, double scale = 1) => [.. x.Zip(y, (a, b) => a + (scale * b))];

    public static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    /// <summary>A linear model's rows end before u ⊗ z.</summary>
    public static double[] Advance(StoredPredictor predictor, double[] z, double[] u)
    {
        double[] regressors = [.. z, .. u, .. u.SelectMany(input => z.Select(entry => input * entry))];
        return [.. z.Select((_, row) => Dot(predictor.Row(row), regressors))];
    }

    /// <summary>The inputs' deviations, and the level.</summary>
    public static (double[] Inputs, double Level) Law(ControlLaw law, double[] features)
    {
        double[] z = [.. law.Level.Select(row => Dot(row, features))];
        double denominator = law.Denominator?.Evaluate(features) ?? 1;
        return ([.. law.Numerators.Select(numerator => numerator.Evaluate(features) / denominator)], Dot(z, z));
    }

    public static double[] RungeKutta(Func<double[], double[]> f, double[] x, double h)
    {
        double[] k1 = f(x), k2 = f(x.Plus(k1, h / 2)), k3 = f(x.Plus(k2, h / 2)), k4 = f(x.Plus(k3, h));
        return x.Plus(k1, h / 6).Plus(k2, h / 3).Plus(k3, h / 3).Plus(k4, h / 6);
    }

    /// <summary>Central differences, row-major.</summary>
    public static double[] Jacobian(Func<double[], double[]> f, double[] x)
    {
        const double Step = 1e-6;
        double[] Moved(int j, double by) => f([.. x.Select((value, i) => i == j ? value + by : value)]);
        double[][] columns = [.. x.Select((_, j) => Moved(j, Step).Minus(Moved(j, -Step)))];
        return [.. f(x).SelectMany((_, row) => columns.Select(column => column[row] / (2 * Step)))];
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = expected.Select(Math.Abs).Append(1).Max();
        for (int i = 0; i < expected.Length; i++)
        {
            Assert.True(Math.Abs(expected[i] - actual[i]) <= tolerance * scale, $"Entry {i} is {actual[i]}, and should be {expected[i]}.");
        }
    }
}
