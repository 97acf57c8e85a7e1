using System.Diagnostics;
using System.Globalization;
using KoopmanDsl.Optimization.Sdp;
using static KoopmanDsl.Optimization.Tests.Sdp.Evidence;

namespace KoopmanDsl.Optimization.Tests.Sdp;

public sealed class ExternalSolverTests
{
    public static TheoryData<string> Programs => ["csdp", "sdpa"];

    [SkippableTheory, MemberData(nameof(Programs))]
    public void The_answer_comes_back_with_all_its_digits(string program)
    {
        (SdpProblem planted, double optimum) = Problems.Planted(2);
        SdpProblem problem = planted.WithCombination();

        SdpSolution solution = Installed(program).Solve(problem, new());

        AssertSolved(solution, optimum, 1e-5);
        Assert.Equal(optimum, solution.DualObjective, 1e-5);
        Assert.InRange(SmallestSlack(problem, solution.X), -1e-7, 1e-6);
        Assert.InRange(solution.Iterations, 5, 50);
        Assert.Null(solution.Remark);
        Assert.Equal(solution.DualObjective, DualProducts(problem, solution)[0], 1e-9);
    }

    [SkippableTheory, MemberData(nameof(Programs))]
    public void Statuses_follow_the_convention_of_sdpa(string program)
    {
        ISdpSolver solver = Installed(program);

        Assert.Equal(SdpStatus.IterationLimit, solver.Solve(Problems.Planted(2).Problem, new() { MaxIterations = 3 }).Status);
        Assert.Equal(SdpStatus.DualInfeasible, solver.Solve(Problems.Parse("2\n1\n1\n1 1\n1 1 1 1 1"), new()).Status);
        Assert.Equal(SdpStatus.PrimalInfeasible, solver.Solve(Problems.Sdplib("infp1"), new()).Status);
        Assert.Equal(SdpStatus.DualInfeasible, solver.Solve(Problems.Sdplib("infd1"), new()).Status);
    }

    [SkippableTheory]
    [InlineData("sdpa", "1\n1\n2\n1\n0 1 1 2 -1.5e5\n1 1 1 1 1\n1 1 2 2 1", 1.5e5)]
    [InlineData("csdp", "1\n1\n1\n1\n0 1 1 1 2e8\n1 1 1 1 1", 2e8)]
    [InlineData("sdpa", "1\n1\n1\n1\n0 1 1 1 2e8\n1 1 1 1 1", 2e8)]
    [InlineData("csdp", "1\n1\n1\n-1e9\n0 1 1 1 -1\n1 1 1 1 -1", -1e9)]
    public void A_solution_in_large_units_is_not_called_infeasible(string program, string text, double optimum) =>
        AssertSolved(Installed(program).Solve(Problems.Parse(text), new()), optimum, 1e-7 * Math.Abs(optimum));

    [SkippableTheory]
    [InlineData(1, "-1", "1 1 1", "DualInfeasible")]
    [InlineData(2, "0", "1 1 1", "PrimalInfeasible")]
    [InlineData(0, "3", "1 1 1\n2 1 1 2 -1\n2 1 2 2 1", "Optimal")]
    [InlineData(0, "3", "1 1 0.5\n2 1 1 2 -1\n2 1 2 2 0.5", "Optimal")]
    public void A_false_claim_is_not_repeated(int exitCode, string x, string dual, string claim)
    {
        // The least x with [[x, 1.5], [1.5, x]] ⪰ 0. Each Y that puts it at 3 breaks either its equation or Y ⪰ 0.
        SdpProblem problem = Problems.Parse("1\n1\n2\n1\n0 1 1 2 -1.5\n1 1 1 1 1\n1 1 2 2 1");
        using var folder = new ScratchFolder();
        ISdpSolver solver = ExternalSolver.Csdp(Script(folder, $"echo '{x}\n2 1 {dual}' > \"$2\"; exit {exitCode}"));

        SdpSolution solution = solver.Solve(problem, new());

        AssertSolved(solution, 1.5, 1e-7);
        Assert.Equal(1.5, solution.DualObjective, 1e-7);
        Assert.StartsWith($"csdp ended as {claim}, which a check did not bear out.", solution.Remark);
    }

    [SkippableFact]
    public void The_built_in_solver_agrees_with_csdp_on_random_feasible_problems()
    {
        ISdpSolver csdp = Installed("csdp");
        for (int seed = 0; seed < 25; seed++)
        {
            // Adding a multiple of the identity to Y moves the optimum away from the planted one, and gives the dual an interior.
            SdpProblem problem = Problems.Planted(seed).Problem;
            foreach (SdpEntry entry in problem.Entries.Where(entry => entry.Matrix > 0 && entry.Row == entry.Column))
            {
                problem.Cost[entry.Matrix - 1] += 0.3 * entry.Value;
            }

            SdpSolution ours = new InteriorPointSolver().Solve(problem, new());
            SdpSolution theirs = csdp.Solve(problem, new());

            Assert.Null(theirs.Remark);
            AssertSolved(theirs, ours.Objective, 1e-6 * (1 + Math.Abs(ours.Objective)));
            Assert.Equal(SdpStatus.Optimal, ours.Status);
        }
    }

    [Fact]
    public void A_missing_program_is_named_with_the_cure()
    {
        using var folder = new ScratchFolder();

        var fault = Assert.Throws<SolverUnavailableException>(() => ExternalSolver.Csdp(folder.PathOf("absent")).Solve(Small(), new()));

        Assert.Contains(folder.PathOf("absent"), fault.Message);
        Assert.Contains("coinor-csdp", fault.Message);
    }

    [SkippableFact]
    public void A_program_that_gives_no_answer_is_quoted()
    {
        using var folder = new ScratchFolder();
        ISdpSolver solver = ExternalSolver.Sdpa(Script(folder, "echo out of memory; exit 7"));

        var fault = Assert.Throws<SolverUnavailableException>(() => solver.Solve(Small(), new()));

        Assert.Matches("code 7.*out of memory", fault.Message);
    }

    [SkippableFact]
    public async Task Cancellation_ends_the_program_and_removes_its_folder()
    {
        using var folder = new ScratchFolder();
        using var source = new CancellationTokenSource();
        string report = folder.PathOf("report");
        ISdpSolver solver = ExternalSolver.Csdp(Script(folder, $"(echo $$; pwd) > '{report}~'; mv '{report}~' '{report}'; exec sleep 600"));
        Task solve = Task.Run(() => solver.Solve(Small(), new(), source.Token));
        while (!File.Exists(report) && !solve.IsCompleted)
        {
            await Task.Delay(10);
        }

        await source.CancelAsync();

        await Assert.ThrowsAsync<OperationCanceledException>(() => solve);
        string[] lines = await File.ReadAllLinesAsync(report);
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(int.Parse(lines[0], CultureInfo.InvariantCulture)));
        Assert.False(Directory.Exists(lines[1]));
    }

    private static SdpProblem Small() => Problems.Planted(0).Problem;

    private static string Script(ScratchFolder folder, string commands)
    {
        string path = folder.Write("a stand-in; solver", $"#!/bin/sh\n{commands}\n");
        if (OperatingSystem.IsWindows())
        {
            throw new SkipException("The stand-in is a shell script.");
        }

        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return path;
    }

    private static ISdpSolver Installed(string program)
    {
        Skip.IfNot(Testing.Programs.IsOnPath(program), $"{program} is not installed.");
        return program == "csdp" ? ExternalSolver.Csdp() : ExternalSolver.Sdpa();
    }
}
