using System.Numerics;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Optimization.Tests;

public class ExactArithmeticTests
{
    [Fact]
    public void A_product_keeps_the_error_that_a_fused_multiply_add_reveals()
    {
        var random = new Random(1);
        for (int draw = 0; draw < 1000; draw++)
        {
            double a = Math.ScaleB(random.NextDouble() - 0.5, random.Next(-200, 200));
            double b = Math.ScaleB(random.NextDouble() - 0.5, random.Next(-200, 200));
            Assert.Equal(0, (((Dyadic)a * b) - (a * b) - Math.FusedMultiplyAdd(a, b, -(a * b))).Sign);
        }
    }

    [Fact]
    public void The_smallest_double_survives_beside_the_largest()
    {
        Assert.Equal(BigInteger.One, ((Dyadic)double.MaxValue + double.Epsilon - double.MaxValue).Floor(1074));
        Assert.Equal(new BigInteger(-3), ((Dyadic)(-2.25)).Floor(0));
    }

    [Theory]
    [InlineData(1e-9, true)]
    [InlineData(0, false)]
    [InlineData(-1e-9, false)]
    [InlineData(-1e-40, false)]
    public void A_singular_matrix_plus_a_shift_is_proven_definite_only_when_it_is(double shift, bool definite) =>
        Assert.All(Enumerable.Range(2, 30), order =>
        {
            // FᵀF with one row too few is exactly singular, so the least eigenvalue is the shift. The scaling spans 400 binary orders.
            var random = new Random(order);
            var factor = new ExactMatrix(order - 1, order, (_, _) => random.NextDouble() - 0.5);
            var scale = new ExactMatrix(order, order, (i, j) => i == j ? Math.ScaleB(1 + random.NextDouble(), random.Next(-100, 100)) : 0);

            Assert.Equal(definite, Definiteness.IsPositive(scale * (factor.Gramian() + (shift * ExactMatrix.Identity(order))) * scale));
        });
}
