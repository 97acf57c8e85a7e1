using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Design;

/// <summary>The semidefinite solvers. Every answer goes through the same exact check.</summary>
public enum SdpSolver
{
    /// <summary>The interior-point solver of KoopmanDsl.</summary>
    Builtin,

    /// <summary>The <c>csdp</c> program.</summary>
    Csdp,

    /// <summary>The <c>sdpa</c> program.</summary>
    Sdpa,
}

/// <summary>How a design is solved, as opposed to what it asks for.</summary>
public sealed record DesignOptions
{
    /// <summary>The solver of the design's programs.</summary>
    public SdpSolver Solver { get; init; }

    /// <summary>The path of an external solver. Null looks for it on the PATH.</summary>
    public string? SolverPath { get; init; }

    /// <summary>A file that receives the deciding program in SDPA sparse format, whether the design succeeds or not.</summary>
    public string? ExportPath { get; init; }

    internal ISdpSolver CreateSolver() => Solver switch
    {
        SdpSolver.Builtin => new InteriorPointSolver(),
        SdpSolver.Csdp => ExternalSolver.Csdp(SolverPath),
        SdpSolver.Sdpa => ExternalSolver.Sdpa(SolverPath),
        _ => throw new KoopmanException(Fault.InvalidArgument, "Solver must be SdpSolver.Builtin, Csdp or Sdpa."),
    };
}
