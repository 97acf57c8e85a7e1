using System.Globalization;
using KoopmanDsl.Optimization.Sdp;
using static KoopmanDsl.Optimization.Tests.Sdp.Evidence;

namespace KoopmanDsl.Optimization.Tests.Sdp;

public sealed class SdplibTests
{
    public static TheoryData<string> Quick =>
    [
        "arch0", "control1", "control2", "control3", "gpp100", "hinf1", "infd1", "infp1", "mcp100", "qap5", "theta1",
        "truss1", "truss4", "truss5", "truss7",
    ];

    [SkippableTheory, MemberData(nameof(Quick)), InlineData("theta2"), InlineData("theta4")]
    public void The_published_answer_is_found(string name) => AssertPublished(name, Problems.Sdplib(name), 1);

    [SkippableTheory, MemberData(nameof(Quick))]
    public void Scaling_does_not_change_the_answer(string name)
    {
        SdpProblem problem = Problems.Sdplib(name);
        foreach (double factor in new[] { 1e6, 1e-6 })
        {
            double ThirdVariables(int matrix) => matrix % 3 == 1 ? factor : 1;
            AssertPublished(name, problem.Scaled(_ => 1, _ => factor), factor);
            AssertPublished(name, problem.Scaled(entry => entry.Matrix == 0 ? factor : 1, _ => 1), factor);
            AssertPublished(name, problem.Scaled(_ => factor, _ => 1), 1);
            AssertPublished(name, problem.Scaled(entry => ThirdVariables(entry.Matrix), ThirdVariables), 1);
            AssertPublished(name, problem.Scaled(entry => entry.Block == 0 ? factor : 1, _ => 1), 1);
        }
    }

    [SkippableTheory, MemberData(nameof(Quick))]
    public void Empty_and_dependent_constraints_do_not_change_the_answer(string name)
    {
        SdpProblem problem = Problems.Sdplib(name);
        int blocks = problem.BlockSizes.Count;

        AssertPublished(name, problem.WithCombination() with { BlockSizes = [.. problem.BlockSizes, 3, -2] }, 1);
        AssertPublished(name, problem.WithCombination(1).WithCombination(0.3, -2, 0, 7).WithCombination(0, 1e6), 1);
        AssertPublished(
            name,
            problem with
            {
                BlockSizes = [.. problem.BlockSizes, problem.BlockSizes[0]],
                Entries = [.. problem.Entries, .. problem.Entries.Where(e => e.Block == 0).Select(e => e with { Block = blocks })],
            },
            1);
    }

    [SkippableFact]
    public void Primal_infeasibility_comes_with_a_certificate()
    {
        SdpProblem problem = Problems.Sdplib("infp1");

        double[] products = DualProducts(problem, new InteriorPointSolver().Solve(problem, new()));

        Assert.All(products.Skip(1), product => Assert.True(Math.Abs(product) < 1e-7 * products[0]));
    }

    [SkippableFact]
    public void Dual_infeasibility_comes_with_a_certificate()
    {
        SdpProblem problem = Problems.Sdplib("infd1");

        double[] ray = new InteriorPointSolver().Solve(problem, new()).X;

        double cost = problem.Cost.Zip(ray, (c, x) => c * x).Sum();
        Assert.True(cost < 0);
        Assert.True(SmallestSlack(problem, ray, isRay: true) > 1e-7 * cost);
    }

    [SkippableFact]
    public void The_program_of_the_paper_is_solved_at_a_feasible_point()
    {
        SdpProblem problem = SdpaReader.Read(Repository.Shared("reference/paper-a.dat-s"));

        SdpSolution solution = new InteriorPointSolver().Solve(problem, new());

        AssertSolved(solution, 1.0395e-4, 1e-8);
        Assert.True(SmallestSlack(problem, solution.X) > -1e-12);
    }

    private static void AssertPublished(string name, SdpProblem problem, double factor)
    {
        string published = File.ReadLines(Repository.Shared("sdplib/optima.tsv"))
            .Select(line => line.Split('\t')).Single(f => f[0] == name)[1];

        SdpSolution solution = new InteriorPointSolver().Solve(problem, new());

        if (!double.TryParse(published, CultureInfo.InvariantCulture, out double optimum))
        {
            Assert.Equal(published.Replace(" ", ""), solution.Status.ToString(), ignoreCase: true);
            return;
        }

        // The published optima are cut, not rounded: gpp100's is -44.94355.
        string[] parts = published.Split('.', 'e');
        double lastDigit = Math.Pow(10, int.Parse(parts[2], CultureInfo.InvariantCulture) - parts[1].Length);
        AssertSolved(solution, factor * optimum, factor * Math.Max(lastDigit, (name == "hinf1" ? 1e-4 : 1e-6) * Math.Abs(optimum)));
    }
}
