using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Dense.Tiles;
using KoopmanDsl.Optimization.Sdp;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Optimization.Tests.Sdp.Evidence;

namespace KoopmanDsl.Optimization.Tests.Sdp;

public sealed class InteriorPointSolverTests
{
    private readonly InteriorPointSolver _solver = new();

    [Fact]
    public void Random_problems_reach_their_planted_optimum()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            (SdpProblem problem, double optimum) = Problems.Planted(seed);

            SdpSolution solution = _solver.Solve(problem, new());

            double[] products = DualProducts(problem, solution);
            AssertSolved(solution, optimum, 1e-6 * (1 + Math.Abs(optimum)));
            Assert.InRange(SmallestSlack(problem, solution.X), -1e-11, 1e-5);
            Assert.Equal(solution.DualObjective, products[0], 1e-9);
            Assert.All(problem.Cost.Zip(products.Skip(1)), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
        }
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-6)]
    [InlineData(1e-8)]
    public void A_tiny_optimum_keeps_its_digits(double optimum)
    {
        // The least x with [[x + 1 − optimum, 1], [1, 1]] ⪰ 0.
        SdpProblem problem = new([2], [1], [new(1, 0, 0, 0, 1), new(0, 0, 0, 0, optimum - 1), new(0, 0, 0, 1, -1), new(0, 0, 1, 1, -1)]);

        AssertSolved(_solver.Solve(problem, new()), optimum, 1e-4 * optimum);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    [InlineData(1e-6)]
    public void Barely_feasible_and_barely_infeasible_are_told_apart(double margin)
    {
        // x in the unit disc, and x₁ + x₂ at least a bound.
        static SdpProblem Cut(double bound) => Problems.Parse(FormattableString.Invariant(
            $"2\n2\n2 -1\n1 0\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 -1\n2 1 1 2 1\n1 2 1 1 1\n2 2 1 1 1\n0 2 1 1 {bound}"));
        double inside = Math.Sqrt(2) - margin;

        AssertSolved(_solver.Solve(Cut(inside), new()), (inside - Math.Sqrt(2 - inside * inside)) / 2, 1e-6);
        Assert.Equal(SdpStatus.PrimalInfeasible, _solver.Solve(Cut(Math.Sqrt(2) + margin), new()).Status);
    }

    [Theory]
    [InlineData("1\n1\n2\n0\n0 1 1 1 -1", "Optimal", 0)]
    [InlineData("1\n1\n2\n0\n0 1 1 1 1", "PrimalInfeasible", null)]
    [InlineData("1\n1\n2\n0\n1 1 1 1 0", "Optimal", 0)]
    [InlineData("1\n1\n2\n1\n1 1 1 1 1", "Optimal", 0)]
    [InlineData("1\n1\n-2\n0\n1 1 1 1 1\n0 1 1 1 3", "Optimal", 0)]
    [InlineData("1\n1\n-2\n1\n1 1 1 1 1\n0 1 1 1 3\n1 1 2 2 -1\n0 1 2 2 -3", "Optimal", 3)]
    [InlineData("2\n1\n1\n1 1e-3\n1 1 1 1 1", "DualInfeasible", null)]
    [InlineData("2\n1\n1\n1 2\n1 1 1 1 1\n2 1 1 1 1", "DualInfeasible", null)]
    public void Degenerate_problems_get_their_verdict(string text, string status, int? optimum)
    {
        SdpSolution solution = _solver.Solve(Problems.Parse(text), new());

        Assert.Equal(status, solution.Status.ToString());
        Assert.Equal(optimum ?? solution.Objective, solution.Objective, 1e-7);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    [InlineData(1e-7)]
    public void A_problem_that_is_feasible_only_far_away_is_not_called_infeasible(double corner)
    {
        // [[x, 1], [1, corner]] ⪰ 0, turned by 45° so that no scaling of rows reveals it.
        SdpProblem problem = Problems.Parse(FormattableString.Invariant(
            $"1\n1\n2\n1\n1 1 1 1 1\n1 1 1 2 1\n1 1 2 2 1\n0 1 1 1 {2 - corner}\n0 1 1 2 {corner}\n0 1 2 2 {-2 - corner}"));

        SdpSolution solution = _solver.Solve(problem, new());

        Assert.DoesNotContain(solution.Status, new[] { SdpStatus.PrimalInfeasible, SdpStatus.DualInfeasible });
        Assert.True(SmallestSlack(problem, solution.X) > -1e-14 * solution.Objective);
        Assert.InRange(solution.Objective * corner, 0.9, 2);
        AssertSolved(solution, 1 / corner, 1e-4 / corner);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-6)]
    public void A_far_optimum_in_any_basis_is_found_with_its_dual(double corner)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            // [[x₁, 1], [1, corner]] ⊕ [x₂ − 1] ⊕ [1] ⪰ 0, turned at random.
            Matrix<double> q = Matrix<double>.Build.Random(4, 4, seed).QR().Q;
            double[][,] matrices =
            [
                new double[,] { { 0, -1, 0, 0 }, { -1, -corner, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, -1 } },
                new double[,] { { 1, 0, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 } },
                new double[,] { { 0, 0, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 0 } },
            ];
            IEnumerable<SdpEntry> Turned(double[,] matrix, int index) =>
                (q * Matrix<double>.Build.DenseOfArray(matrix) * q.Transpose()).EnumerateIndexed()
                    .Where(at => at.Item1 <= at.Item2).Select(at => new SdpEntry(index, 0, at.Item1, at.Item2, at.Item3));
            SdpProblem problem = new([4], [1, 1], [.. matrices.SelectMany(Turned)]);

            SdpSolution solution = _solver.Solve(problem, new());

            AssertSolved(solution, 1 / corner + 1, 1e-3 / corner);
            Assert.True(SmallestSlack(problem, solution.X) > -1e-14 * solution.Objective);
            Assert.Equal(1 / corner, DualProducts(problem, solution)[0], 1e-3 / corner);
        }
    }

    [Fact]
    public void A_problem_without_variables_is_a_test_of_its_constant()
    {
        Assert.Equal(SdpStatus.Optimal, _solver.Solve(new([1], [], [new(0, 0, 0, 0, -1)]), new()).Status);
        Assert.Equal(SdpStatus.PrimalInfeasible, _solver.Solve(new([1], [], [new(0, 0, 0, 0, 1)]), new()).Status);
    }

    [Fact]
    public void A_solve_cut_short_returns_its_cheapest_feasible_point()
    {
        (SdpProblem problem, double optimum) = Problems.Planted(1);

        SdpSolution[] cut = [.. Enumerable.Range(2, 3).Select(limit => _solver.Solve(problem, new() { MaxIterations = limit }))];

        Assert.All(cut, solution => Assert.Equal(SdpStatus.IterationLimit, solution.Status));
        Assert.All(cut, solution => Assert.True(SmallestSlack(problem, solution.X) > 0 && solution.Objective > optimum));
        Assert.Equal(cut.Select(solution => solution.Objective).OrderDescending(), cut.Select(solution => solution.Objective));
    }

    [Fact]
    public void The_answer_does_not_depend_on_threads_or_on_other_solves()
    {
        // Large enough for the Schur complement and its factor to use both threads.
        const int Order = 50;
        SdpProblem problem = Problems.BipartiteLovasz(Order);
        var shared = new InteriorPointSolver(new Processor(TileKernel.WidestBits, 2));

        SdpSolution alone = new InteriorPointSolver(new Processor(TileKernel.WidestBits, 1)).Solve(problem, new());

        AssertSolved(alone, Order / 2, 1e-6);
        Parallel.For(0, 3, _ => Assert.Equal(alone.X, shared.Solve(problem, new()).X));
    }

    [Fact]
    public void A_problem_large_enough_for_single_precision_keeps_its_digits_and_its_verdicts()
    {
        SdpProblem problem = Problems.BipartiteLovasz(78), dependent = problem.WithCombination(0.3, -2, 0, 7);

        SdpSolution solution = _solver.Solve(problem, new());

        AssertSolved(solution, 39, 1e-6);
        Assert.Equal(SdpStatus.Optimal, solution.Status);
        Assert.All(problem.Cost.Zip(DualProducts(problem, solution).Skip(1)), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
        Assert.Equal(solution.X, new InteriorPointSolver(Processor.Default.OneThread).Solve(problem, new()).X);
        AssertSolved(_solver.Solve(dependent, new()), 39, 1e-6);
        dependent.Cost[^1] += 1;
        Assert.Equal(SdpStatus.DualInfeasible, _solver.Solve(dependent, new()).Status);
    }

    [Fact]
    public void A_problem_too_large_for_memory_is_refused_with_its_size()
    {
        var refusal = Assert.Throws<SdpTooLargeException>(() => _solver.Solve(new([10], new double[3_000_000], []), new()));

        Assert.Contains("3,000,000 variables", refusal.Message);
        Assert.Throws<SdpTooLargeException>(() => _solver.Solve(new([int.MaxValue], [1], []), new()));
    }

    [Theory]
    [InlineData(2, 0, 0, 0, 1)]
    [InlineData(1, 2, 0, 0, 1)]
    [InlineData(1, 0, 0, 2, 1)]
    [InlineData(1, 0, -1, 0, 1)]
    [InlineData(1, 1, 0, 1, 1)]
    [InlineData(1, 0, 0, 0, double.NaN)]
    public void A_malformed_entry_is_refused(int matrix, int block, int row, int column, double value) =>
        Assert.Throws<ArgumentException>(() => _solver.Solve(new([2, -2], [1], [new(matrix, block, row, column, value)]), new()));

    [Fact]
    public void Cancellation_stops_a_solve() =>
        Assert.Throws<OperationCanceledException>(() => _solver.Solve(Problems.Planted(0).Problem, new(), new CancellationToken(true)));
}
