using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

public class LinearSystemTests
{
    [Fact]
    public void A_fit_at_the_lag_predicts_as_the_extended_state_matrices_and_the_system_do() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        var random = new Random(seed);
        (int n, int m, int p) = (random.Next(1, 6), random.Next(1, 4), random.Next(1, 4));
        Matrix<double> Draw(int rows, int columns) => Matrix<double>.Build.Random(rows, columns, new Normal(0, 0.5, random));
        var system = new LinearSystem(Draw(n, n), Draw(n, m), Draw(p, n), Draw(p, m));
        int lag = system.Lag().Value;
        PlantEquations plant = EquationsOf(system);
        LinearSystem extended = system.ExtendedState(lag);
        var fit = Surrogate.Fit(plant.Lifting(lag, 1, SurrogateModel.Linear), plant.Simulate(200, lag + 1, seed));

        Assert.Equal((n + p - 1) / p, lag);
        Vector<double> x = Draw(n, 1).Column(0), window = Vector<double>.Build.Dense(lag * (m + p));
        for (int step = 0; step < lag + 5; step++)
        {
            Vector<double> u = Draw(m, 1).Column(0), y = (system.C * x) + (system.D * u), next = (extended.A * window) + (extended.B * u);
            if (step >= lag)
            {
                double[] predicted = new double[p];
                fit.Predict(window.ToArray(), u.ToArray(), predicted);
                Assert.InRange((y - ((extended.C * window) + (extended.D * u))).L2Norm(), 0, 1e-8);
                Assert.InRange((next.SubVector(next.Count - p, p) - CreateVector.Dense(predicted)).L2Norm(), 0, 1e-8);
            }

            next.SetSubVector(next.Count - p, p, y);
            (x, window) = ((system.A * x) + (system.B * u), next);
        }
    });

    [Fact]
    public void An_unobservable_system_has_no_lag()
    {
        var system = new LinearSystem(
            CreateMatrix.DenseDiagonal(2, 0.5),
            CreateMatrix.Dense(2, 1, 1.0),
            CreateMatrix.Dense(1, 2, 1.0),
            CreateMatrix.Dense<double>(1, 1));

        Assert.Null(system.Lag());
        Assert.Contains("not observable", Assert.Throws<KoopmanException>(() => system.ExtendedState(3)).Message);
    }

    [Fact]
    public void The_observability_of_a_double_integrator_has_its_closed_form()
    {
        var system = new LinearSystem(
            CreateMatrix.DenseOfRowArrays<double>([1, 1], [0, 1]),
            CreateMatrix.DenseOfRowArrays<double>([0], [1]),
            CreateMatrix.DenseOfRowArrays<double>([1, 0]),
            CreateMatrix.Dense<double>(1, 1));
        var observability = new Observability(
            EquationsOf(system), (_, _, f) => system.A.ToRowMajorArray().CopyTo(f), (_, _, h) => system.C.ToRowMajorArray().CopyTo(h));

        Assert.Equal([2, 5, 9], observability.Map([2, 3], [[1], [0], [0]]));
        Assert.Equal(0, observability.SmallestSingularValue(1));
        Assert.Equal((Math.Sqrt(5) - 1) / 2, observability.SmallestSingularValue(2), 1e-12);
        Assert.Equal(2, observability.SmallestSufficientDelay());
    }

    private static PlantEquations EquationsOf(LinearSystem system)
    {
        static Signal[] Signals(string name, int count) => [.. Enumerable.Range(0, count).Select(i => new Signal($"{name}{i}", -1, 1))];
        static void Apply(Matrix<double> left, Matrix<double> right, ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> result) =>
            (left.Append(right) * CreateVector.Dense<double>([.. x, .. u])).ToArray().CopyTo(result);
        return new(
            Signals("x", system.A.RowCount),
            Signals("u", system.B.ColumnCount),
            Signals("y", system.C.RowCount),
            (x, u) => Apply(system.A, system.B, x, u, x),
            (x, u, y) => Apply(system.C, system.D, x, u, y));
    }
}
