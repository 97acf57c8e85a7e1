using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tests.Identification.Experiment;

namespace KoopmanDsl.Design.Tests.Identification;

public class SurrogateTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Any_number_of_inputs_gives_n_steps_from_any_history(int m)
    {
        // A rotation about y = (5, −2), pushed by the inputs about u = 1, the last of which acts through a product.
        double[] Next(double[] y, double[] u) =>
        [
            5 + (0.8 * (y[0] - 5)) - (0.5 * (y[1] + 2)) + u.Select((value, i) => 0.1 * (i + 1) * (value - 1)).Sum(),
            -2 + (0.5 * (y[0] - 5)) + (0.8 * (y[1] + 2)) + (m == 0 ? 0 : 0.2 * (u[^1] - 1) * (y[0] - 5)),
        ];
        double[] Outputs(double[] y, double[] inputs, int steps) =>
            [.. Enumerable.Range(0, steps).SelectMany(k => y = Next(y, inputs[(k * m)..((k + 1) * m)]))];
        double[] trained = Uniform(60 * m, 1), fresh = Uniform(7 * m, 2), predicted = new double[7 * 2];
        LiftingSpec lifting = new([.. Enumerable.Range(0, m).Select(i => new Signal($"u{i}", -1, 3))], [new("a", 0, 10), new("b", -4, 0)]);

        Surrogate model = Surrogate.Fit(lifting, DataSet.FromEpisodes(m, 2, [new(trained, Outputs([7, 1], trained, 60))]));

        Assert.Null(model.Simulate([.. Uniform(m, 3), 3, -1], fresh, predicted));
        Assert.Equal(Outputs([3, -1], fresh, 7), predicted, (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal((m + 2, m, m * (m + 2)), (model.A.RowCount, model.B0.ColumnCount, model.BTilde.ColumnCount));
    }

    [Theory]
    [InlineData(200, SurrogateModel.Bilinear)]
    [InlineData(200, SurrogateModel.Linear)]
    [InlineData(12, SurrogateModel.Bilinear)]
    [InlineData(12, SurrogateModel.Linear)]
    public void The_matrices_are_the_pseudoinverse_fit_of_the_lifted_windows(int rows, SurrogateModel kind)
    {
        (double[] u, double[] y) = (Uniform(rows, 1), Uniform(rows, 2));
        double[] Psi(int k)
        {
            double[] xi = [u[k - 2], u[k - 1], y[k - 2], y[k - 1]];
            return [.. xi, .. from i in Enumerable.Range(0, 4) from j in Enumerable.Range(i, 4 - i) select xi[i] * xi[j]];
        }

        int[] steps = [.. Enumerable.Range(2, rows - 2)];
        Matrix<double> next = Matrix<double>.Build.DenseOfColumnArrays(steps.Select(k => Psi(k + 1)));
        Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(
            steps.Select(k => (double[])[.. Psi(k), u[k], .. Psi(k).Select(z => kind == SurrogateModel.Bilinear ? u[k] * z : 0)]));
        Matrix<double> expected = next * x.PseudoInverse();

        Surrogate model =
            Surrogate.Fit(Linear with { Outputs = [new("y", -1, 1)], Delay = 2, Degree = 2, Model = kind }, Logged(new Episode(u, y)));

        Assert.InRange((model.A.Append(model.B0).Append(model.BTilde) - expected).FrobeniusNorm(), 0, 1e-10);
        Assert.Equal((next - (expected * x)).FrobeniusNorm(), model.ResidualNorm, 1e-10);
        Assert.Equal(["u_2", "u_1", "y_2", "y_1", "u_2^2", "u_2*u_1"], model.Names.Take(6));

        double[] z = new double[model.Size];
        model.Lift([u[0], u[1], y[0], y[1]], z);
        model.Advance(z, [u[2]], z);
        Assert.Equal((expected * x.Column(0)).ToArray(), z, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void A_custom_observable_sees_the_users_units_and_makes_the_model_exact()
    {
        static double Plant(double y1, double y2, double u1) => Math.PI + (0.5 * (y1 - Math.PI)) + (0.3 * Math.Sin(y1)) + u1;
        LiftingSpec lifting = Linear with { Outputs = [new("y", 0, 7, Math.PI)], Observables = [new("sin", xi => Math.Sin(xi[1]))] };
        double[] output = [0];

        Surrogate model = Surrogate.Fit(lifting, Logged(Run(Plant, Uniform(100, 1), start: 3)));
        model.Predict([0.4, 5], [0], output);

        Assert.Equal(0.3, model.Coefficient("sin"), 1e-10);
        Assert.Equal(Plant(5, 0, 0.4), output[0], 1e-10);
    }

    [Fact]
    public void Measured_states_follow_from_the_input_of_the_row_before()
    {
        Surrogate model =
            Surrogate.Fit(Linear with { Coordinates = Coordinates.State, Degree = 2 }, Logged(Run(FirstOrder, Uniform(50, 1))));

        Assert.Equal(["y", "y^2"], model.Names);
        Assert.Equal(0.9, model.A[0, 0], 1e-12);
        Assert.Equal(0.5, model.B0[0, 0], 1e-12);
    }

    [Fact]
    public void A_free_run_that_diverges_tells_its_step()
    {
        Surrogate model = Surrogate.Fit(Linear, Logged(Run((y, _, u) => (2 * y) + u, Uniform(12, 1))));
        double[] outputs = new double[40];

        // 2^25 is the first power of two past a million widths of the range.
        Assert.Equal(24, model.Simulate([0, 1], new double[40], outputs));
        Assert.Equal(1 << 24, outputs[23], 1e-2);
        Assert.All(outputs[24..], y => Assert.True(double.IsNaN(y)));
    }

    [Fact]
    public void Liftings_that_cannot_be_fitted_are_refused_before_any_data_are_read()
    {
        var unread = new DataSet(1, 1, null, () => throw new InvalidOperationException());
        (LiftingSpec Lifting, Fault Fault, string Words)[] cases =
        [
            (Linear with { Delay = 0 }, Fault.InvalidArgument, "Delay is 0"),
            (Linear with { Ridge = double.NaN }, Fault.InvalidArgument, "Ridge"),
            (Linear with { Inputs = [new("u", 1, 1)] }, Fault.InvalidArgument, "range of 'u'"),
            (Linear with { Inputs = [new("u", 0, 1, 2)] }, Fault.InvalidArgument, "nominal of 'u'"),
            (Linear with { Inputs = [new("y", 0, 1)] }, Fault.InvalidArgument, "Two signals"),
            (Linear with { Observables = [new("cos", xi => Math.Cos(xi[1]))] }, Fault.InvalidArgument, "'cos' is 1"),
            (Linear with { Delay = int.MaxValue }, Fault.TooLarge, "limit is 1000"),
            (Linear with { Delay = 1000, Degree = 12 }, Fault.TooLarge, "lifted size"),
        ];

        Assert.All(cases, each =>
        {
            KoopmanException refusal = Assert.Throws<KoopmanException>(() => Surrogate.Fit(each.Lifting, unread));
            Assert.Equal(each.Fault, refusal.Fault);
            Assert.Contains(each.Words, refusal.Message);
        });
    }
}
