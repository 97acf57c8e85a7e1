using KoopmanDsl.Optimization.Sdp.External;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>Runs another solver on an SDPA file in a temporary folder. What it claims to be impossible is checked.</summary>
internal sealed class ExternalSolver : ISdpSolver
{
    private readonly SolverProgram _program;

    private ExternalSolver(SolverProgram program) => _program = program;

    /// <summary>CSDP, at <paramref name="path"/> or else on the PATH.</summary>
    public static ISdpSolver Csdp(string? path = null) => new ExternalSolver(new CsdpProgram(path));

    /// <summary>SDPA, at <paramref name="path"/> or else on the PATH.</summary>
    public static ISdpSolver Sdpa(string? path = null) => new ExternalSolver(new SdpaProgram(path));

    /// <exception cref="SolverUnavailableException">The program is missing, or gave no answer.</exception>
    public SdpSolution Solve(SdpProblem problem, SdpSettings settings, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();

        // Both programs refuse a variable that appears in no matrix, so such variables are settled here.
        SdpEntry[] entries = CanonicalEntries.Of(problem).ToArray();
        int[] used = [.. entries.Select(entry => entry.Matrix - 1).Where(variable => variable >= 0).Distinct()];
        double[] x = new double[problem.Cost.Length];
        foreach (int free in Enumerable.Range(0, x.Length).Except(used))
        {
            if (problem.Cost[free] != 0)
            {
                x[free] = -Math.Sign(problem.Cost[free]);
                return new SdpSolution(SdpStatus.DualInfeasible, x, -Math.Abs(problem.Cost[free]), 0, 0);
            }
        }

        SdpEntry Renumbered(SdpEntry entry) =>
            entry.Matrix == 0 ? entry : entry with { Matrix = Array.BinarySearch(used, entry.Matrix - 1) + 1 };
        var reduced = new SdpProblem(problem.BlockSizes, [.. used.Select(i => problem.Cost[i])], [.. entries.Select(Renumbered)]);
        SdpSolution answer = Checked(SolveInFolder(reduced, settings, cancellation), reduced, settings, cancellation);
        for (int i = 0; i < used.Length; i++)
        {
            x[used[i]] = answer.X[i];
        }

        return answer with { X = x };
    }

    /// <summary>
    /// Both programs call a problem infeasible once their iterates outgrow a fixed size, so a solution in large units is enough, and
    /// SDPA gives no certificate. So the verdict is the built-in solver's, which rests on a certificate that no unit changes.
    /// </summary>
    private SdpSolution Checked(SdpSolution claim, SdpProblem problem, SdpSettings settings, CancellationToken cancellation)
    {
        if (claim.Status is SdpStatus.Stalled or SdpStatus.IterationLimit)
        {
            return claim;
        }

        bool isOptimum = claim.Status is SdpStatus.Optimal or SdpStatus.NearOptimal;
        if (isOptimum && DualBound.Of(problem, claim.Y, settings) is { } bound)
        {
            return claim with { DualObjective = bound };
        }

        string claimed = $"{_program.Name} ended as {claim.Status}, which";
        try
        {
            SdpSolution own = new InteriorPointSolver().Solve(problem, settings, cancellation);
            return own.Status == claim.Status && !isOptimum
                ? own with { Iterations = claim.Iterations }
                : own with { Remark = $"{claimed} a check did not bear out. This is the built-in solver's answer." };
        }
        catch (SdpTooLargeException)
        {
            return claim with { Status = SdpStatus.Stalled, Remark = $"{claimed} there is not the memory to check." };
        }
    }

    private SdpSolution SolveInFolder(SdpProblem problem, SdpSettings settings, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("koopman-sdp-");
        try
        {
            return _program.Solve(problem, settings, folder.FullName, cancellation);
        }
        finally
        {
            try
            {
                folder.Delete(recursive: true);
            }
            catch (IOException)
            {
                // A scanner that still holds a file is no reason to lose the answer.
            }
        }
    }
}
