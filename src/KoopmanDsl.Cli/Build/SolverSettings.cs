using KoopmanDsl.Generators.Diagnostics;

namespace KoopmanDsl.Cli.Build;

/// <summary>Reads KoopmanSolver and KoopmanSolverPath.</summary>
internal static class SolverSettings
{
    public static DesignOptions Read(BuildRequest request, BuildLog log)
    {
        string name = request.Settings["solver"].Trim(), path = request.Settings["solverPath"].Trim();
        SdpSolver solver = Enum.GetValues<SdpSolver>().FirstOrDefault(known => Is(known, name));
        if (name.Length > 0 && !Is(solver, name))
        {
            log.Report(Rules.InvalidArgument, log.Project, $"KoopmanSolver is '{name}'. Set it to builtin, csdp or sdpa.");
        }

        return new() { Solver = solver, SolverPath = path.Length == 0 ? null : request.Resolve(path) };
    }

    private static bool Is(SdpSolver solver, string name) => name.Equals(solver.ToString(), StringComparison.OrdinalIgnoreCase);
}
