using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Tests.Parser;

/// <summary>What of C# an equation may use.</summary>
public class SubsetTests
{
    [Theory]
    [InlineData("=> 1 / 2 * x + 7 / 2 * u + 7 % 4 * x;", "")]
    [InlineData("=> 0.1f * x + (double)0.3m * u + 'a' * x + (int)2.7 * u;", "")]
    [InlineData("{ const double K = 2; var a = K * x; a += u; a *= 3; a -= x; a /= 5; x = a; return x - +u; }", "")]
    [InlineData("{ var (a, b) = (x, u); (a, b) = (b, a); (_, double c) = (1, a); return c - 2 * b; }", "")]
    [InlineData(
        "{ var p = Pair(x, u); (double, double) q = p; return p.Sum * q.Item2; }",
        "static (double Sum, double) Pair(double a, double b) => (a + b, 3);")]
    [InlineData(
        "=> Scale(b: u, a: x) + Scale(x, n: 2) + Gain * u;",
        "static double Scale(double a, double b = 0, int n = 3) => n * a - b / n; static double Gain => Math.Sqrt(2);")]
    [InlineData("{ return Twice(x) + Third(u); static double Twice(double a) => 2 * a; double Third(double a) { return a / 3; } }", "")]
    [InlineData("=> Gain * x + Body(u);", "static double Gain { get { return 4; } } "
        + "private static partial double Body(double a); private static partial double Body(double a) => a;")]
    [InlineData("{ double a; a = -Math.Sign(x) * 2; return x != 0 ? a : u; }", "")]
    [InlineData("{ var (a, b) = x > u ? (x, 1.0) : (u, 2.0); return a * b - -(-x); }", "")]
    public void An_equation_means_what_it_means_to_the_compiler(string body, string members)
    {
        Workbench project = Workbench.Built(Sources.Equation(body, members)).Clean();
        ExpressionGraph next = Workbench.Read(Sources.Equation(body, members)).Systems[0].Declaration.Transition;
        foreach (double[] point in new double[][] { [0.3, -0.7], [-0.9, 0.2], [0, 0.5] })
        {
            double[] x = [point[0]];
            project.Type("Plant").Method<InPlace>("Step")(x, [point[1]]);
            Assert.Equal(project.Type("Plant").Run("Next", point), x);
            Assert.Equal(x, next.Evaluate(point));
        }
    }

    [Theory]
    [InlineData("{ «for (;;) { }» }", "", "locals")]
    [InlineData("{ «if (x > 0) return x;» return u; }", "", "?:")]
    [InlineData("=> «x % 2»;", "", "+, -, * and /")]
    [InlineData("=> «Math.Sign(x) / 2»;", "", "whole numbers")]
    [InlineData("{ int n = 100000; return x * («n * n»); }", "", "overflows")]
    [InlineData("=> «(float)x»;", "", "in double")]
    [InlineData("=> «(int)x»;", "", "in double")]
    [InlineData("=> «Math.Floor(x)»;", "", "Tanh")]
    [InlineData("=> «Gain» * x;", "static readonly double Gain = 2;", "const")]
    [InlineData("=> «Gain» * x;", "static double Gain { get; } = 2;", "a body")]
    [InlineData("=> Loop(x);", "static double Loop(double a) => «Loop(a / 2)»;", "recursion")]
    [InlineData("=> «Set(ref x)»;", "static double Set(ref double a) => a = 0;", "no ref")]
    [InlineData("{ return Inner(); double Inner() => «x»; }", "", "pass it")]
    [InlineData("{ return Inner() + x; double Inner() { «x» = 0; return 0; } }", "", "own locals")]
    [InlineData("{ ref double «a = ref x»; a = 0; return x; }", "", "'ref'")]
    [InlineData("=> («x = u») + x;", "", "only arithmetic")]
    [InlineData("=> «double.IsNaN(x)» ? 0 : x;", "", "compare")]
    [InlineData("=> x + «SampleTime» * u;", "", "generated")]
    public void Other_syntax_is_refused_where_it_stands(string body, string members, string cure) =>
        Marked.AssertDiagnostic("KOOP013", cure, Sources.Equation(body, members));

    [Fact]
    public void Locals_and_calls_that_double_at_each_level_stay_small()
    {
        string locals = string.Concat(Enumerable.Repeat("x = x * x + x;", 100));
        string calls = string.Concat(Enumerable.Range(1, 40).Select(i => $"static double F{i}(double a) => F{i - 1}(a) * F{i - 1}(a);"));
        ExpressionGraph next =
            Workbench.Read(Sources.Equation($"{{ {locals} return F40(x); }}", calls + "static double F0(double a) => a;"))
            .Systems[0].Declaration.Transition;

        Assert.Equal(1 + 200 + 40, next.Nodes.Count);
        Assert.InRange(next.Jacobian().Nodes.Count, 240, 1000);
    }

    [Fact]
    public void A_long_sum_is_read_and_deep_or_exploding_equations_are_refused()
    {
        string Problem(string body, string members = "") =>
            Workbench.Read(Sources.Equation(body, members)).Problems.SingleOrDefault()?.Message;
        string calls =
            string.Concat(Enumerable.Range(1, 40).Select(i => $"static double F{i}(double a) => F{i - 1}(a + 1) * F{i - 1}(2 * a);"));

        Assert.Null(Problem($"=> {string.Join(" + ", Enumerable.Range(1, 1000).Select(i => $"{i} * x"))};"));
        Assert.Contains("200 deep", Problem($"=> {string.Concat(Enumerable.Repeat("- ", 210))}x;"));
        Assert.Contains("5000 operations", Problem("=> F40(x);", calls + "static double F0(double a) => a;"));
    }

    [Theory]
    [InlineData("double y_1, double u_1) => Math.Pow(1 + u_1, 2) + y_1 * y_1 / 4 + Math.Sqrt(4)", 1)]
    [InlineData("ReadOnlySpan<double> z) => 3 + 2 * z[0] + z[0] * z[0] + 0.25 * z[2 + 2] * z[4]", 4)]
    public void A_denominator_becomes_a_polynomial_in_the_entries(string method, int last)
    {
        var design = (LiftedDeclaration)Workbench.Read(Sources.Model.Replace("Delay = 2, ", "")
            + $"[SosDesign(typeof(Model), Method = DesignMethod.Lifted)] partial class R {{ [Denominator] static double D({method}; }}")
            .Designs[0].Declaration;

        Assert.Equal(
            new([(Monomial.One, 3), (Monomial.Of(0), 2), (Monomial.Of(0, 0), 1), (Monomial.Of(last, last), 0.25)]), design.Denominator);
    }
}
