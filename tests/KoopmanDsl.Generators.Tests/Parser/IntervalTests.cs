using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Generators.Tests.Parser;

public class IntervalTests
{
    [Fact]
    public void Enclosures_hold_every_sampled_value_and_lipschitz_bounds_every_sampled_slope()
    {
        Random random = new(3);
        ExpressionGraph[] functions = Read(Enumerable.Range(0, 150).Select(_ => random.Expression(3, "a_1", "b_1")));
        int bounded = 0;
        foreach (ExpressionGraph function in functions)
        {
            double[] centre = random.Draw(2, 4);
            double radius = Math.Pow(10, random.Next(-2, 2));
            Interval[] box = [.. centre.Select(value => new Interval(value - radius, value + radius))];
            (Interval range, double bound) = (function.Enclose(box)[0], function.LipschitzBound(box));
            bounded += double.IsFinite(bound) ? 1 : 0;
            for (int sample = 0; sample < 100; sample++)
            {
                double[] p = centre.Plus(random.Draw(2, radius)), q = centre.Plus(random.Draw(2, radius));
                Assert.InRange(function.Evaluate(p)[0], range.Low, range.High);
                Assert.InRange(
                    Math.Abs(function.Evaluate(p)[0] - function.Evaluate(q)[0]),
                    0,
                    (bound * double.Hypot(p[0] - q[0], p[1] - q[1])) + 1e-13);
            }
        }

        Assert.InRange(bounded, 100, 150);
    }

    [Theory]
    [InlineData("Math.Sin(3 * a_1)", 3)]
    [InlineData("Math.Abs(a_1) + Math.Max(b_1, 0)", 1.4142135623730951)]
    [InlineData("a_1 * a_1 * a_1", 3)]
    [InlineData("a_1 > 2 ? 100 * a_1 : a_1", 1)]
    [InlineData("Math.Sign(a_1)", double.PositiveInfinity)]
    [InlineData("Math.Sqrt(Math.Abs(a_1))", double.PositiveInfinity)]
    [InlineData("Math.Log(a_1 + 0.5)", double.PositiveInfinity)]
    [InlineData("Math.Tan(2 * a_1)", double.PositiveInfinity)]
    [InlineData("a_1 / (b_1 + 0.5)", double.PositiveInfinity)]
    [InlineData("Math.Atan2(a_1, b_1 - 2)", double.PositiveInfinity)]
    public void A_lipschitz_bound_is_tight_for_simple_functions_and_infinite_at_jumps_and_poles(string function, double expected) =>
        Assert.InRange(Read([function])[0].LipschitzBound([new(-1, 1), new(-1, 1)]), expected, expected * (1 + 1e-12));

    private static ExpressionGraph[] Read(IEnumerable<string> functions)
    {
        ProjectDeclarations project = Workbench.Read($$"""
            [KoopmanSystem, Output("a", -1, 1), Output("b", -1, 1)] partial class P;
            [Lifting(typeof(P))] partial class M
            {
                {{string.Concat(functions.Select((f, i) =>
                    $"static double F{i}(double a_1, double b_1) => {f};"
                    + $"[Observable] static double G{i}(double a_1, double b_1) => F{i}(a_1, b_1) - F{i}(0, 0);"))}}
            }
            """);
        Assert.Empty(project.Problems);
        return [.. project.Liftings[0].Declaration.Observables.Select(observable => observable.Function)];
    }
}
