using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Lqr;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Design;

/// <summary>Designs controllers from data, as the build does.</summary>
public static class ControllerDesign
{
    /// <summary>Fits a model, solves the design's SOS program, and checks the proof exactly.</summary>
    /// <returns>A controller whose proof has passed the check.</returns>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public static Controller Run(DesignSpec spec, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        InSession(spec, null, options, session => RunIn(spec, data, session), cancellation);

    /// <summary>Designs again from new data, by solving the program that was compiled into the app.</summary>
    /// <returns>A controller whose proof has passed the check.</returns>
    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public static Controller Redesign(
        SosConstraints constraints, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        InSession(
            constraints.Spec, CompiledPrograms.Read(constraints), options, session => RunIn(constraints.Spec, data, session), cancellation);

    /// <summary>The uncertified baseline: LQR with weights q·I and r·I on the linear (EDMDc) model.</summary>
    /// <exception cref="KoopmanException">The data are at fault, or the model cannot be stabilised.</exception>
    public static Controller Lqr(LiftingSpec lifting, DataSet data, double q = 1, double r = 1, CancellationToken cancellation = default)
    {
        DesignValidation.Check(lifting);
        return LqrDesign.Run(lifting, data, q, r, cancellation);
    }

    /// <summary>The optimal ρ of the paper's full program, with 10⁻³·I ⪯ P ⪯ I. It is the solver's figure, and no certificate.</summary>
    /// <exception cref="KoopmanException">The data are at fault, the program is too large, or the solver reached no optimum.</exception>
    public static double OptimalRho(
        DesignSpec spec, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        InSession(spec, null, options, session => LiftedDesign.OptimalRho(spec, data, session), cancellation);

    internal static Controller RunIn(DesignSpec spec, DataSet data, DesignSession session) =>
        spec.Method == DesignMethod.Lifted ? LiftedDesign.Run(spec, data, session) : StructuredDesign.Run(spec, data, session);

    private static T InSession<T>(
        DesignSpec spec,
        IReadOnlyList<SosProgram>? compiled,
        DesignOptions? options,
        Func<DesignSession, T> design,
        CancellationToken cancellation)
    {
        DesignValidation.Check(spec);
        ISdpSolver solver = options?.Solver switch
        {
            null or SdpSolver.Builtin => new InteriorPointSolver(),
            SdpSolver.Csdp => ExternalSolver.Csdp(options.SolverPath),
            SdpSolver.Sdpa => ExternalSolver.Sdpa(options.SolverPath),
            _ => throw new KoopmanException(Fault.InvalidArgument, "Solver must be SdpSolver.Builtin, Csdp or Sdpa."),
        };
        var session = new DesignSession(solver, compiled, cancellation);
        try
        {
            return design(session);
        }
        catch (Exception fault) when (fault is SolverUnavailableException or SdpTooLargeException)
        {
            throw new KoopmanException(fault is SdpTooLargeException ? Fault.TooLarge : Fault.SolverUnavailable, fault.Message, fault);
        }
        finally
        {
            if (options?.ExportPath is { } path && session.Deciding is { } problem)
            {
                using StreamWriter file = File.CreateText(path);
                SdpaWriter.Write(problem, file);
            }
        }
    }
}
