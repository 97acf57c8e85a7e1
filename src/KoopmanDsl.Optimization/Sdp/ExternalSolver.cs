using KoopmanDsl.Optimization.Sdp.External;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>Runs another solver on an SDPA file in a temporary folder.</summary>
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
        SdpSolution answer = SolveInFolder(reduced, settings, cancellation);
        for (int i = 0; i < used.Length; i++)
        {
            x[used[i]] = answer.X[i];
        }

        return answer with { X = x };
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
