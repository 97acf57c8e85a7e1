using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

public class LqrTests
{
    [Fact]
    public void An_integrator_gets_the_golden_ratio_and_no_certificate()
    {
        PlantEquations plant = TruePlants.FirstOrder((x, u) => x + u);
        Controller controller =
            ControllerDesign.Lqr(plant.Lifting(1, 1) with { Coordinates = Coordinates.State }, plant.Simulate(20, 2, 1));
        double golden = (1 + Math.Sqrt(5)) / 2;

        Assert.Equal(-0.5 / golden, controller.Step(0.5), 1e-12);
        Assert.Equal(0.25 * golden, controller.Level, 1e-12);
        Assert.False(controller.IsCertified || controller.Certificate.IsVerified);
    }

    [Fact]
    public void Random_systems_satisfy_the_Riccati_equation_and_are_stabilised() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var normal = new MathNet.Numerics.Distributions.Normal(0, 0.6, new Random(seed));
        Matrix<double> a = Matrix<double>.Build.Random(4, 4, normal), b = Matrix<double>.Build.Random(4, 2, normal);
        (Matrix<double> cost, Matrix<double> gain) =
            Riccati.Regulator(a, b, 2 * Linear.Identity(4), Linear.Zeros(2, 4), 3 * Linear.Identity(2)).Value;
        Matrix<double> loop = a - (b * gain);

        Assert.InRange(
            (cost - (loop.Transpose() * cost * loop) - (2 * Linear.Identity(4)) - (3 * gain.Transpose() * gain)).L2Norm(),
            0,
            1e-9 * cost.L2Norm());
        Assert.InRange(loop.Evd().EigenValues.Max(pole => pole.Magnitude), 0, 1);
    });

    [Fact]
    public void An_unstable_mode_that_no_input_moves_has_no_solution() =>
        Assert.Null(Riccati.Regulator(
            Linear.Diagonal([1.1, 0.5]), new double[][] { [0], [1] }.ToMatrix(),
            Linear.Identity(2), Linear.Zeros(1, 2), Linear.Identity(1)));
}
