using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Design.Designs;

/// <summary>Where one design gets its programs and has them solved.</summary>
/// <param name="solver">The solver.</param>
/// <param name="compiled">The programs of a generated <c>Constraints</c>, or null to build them now.</param>
/// <param name="cancellation">Stops the design.</param>
internal sealed class DesignSession(ISdpSolver solver, IReadOnlyList<SosProgram>? compiled = null, CancellationToken cancellation = default)
{
    private readonly Dictionary<string, SosProgram> _programs = compiled?.ToDictionary(program => program.Name) ?? [];

    public CancellationToken Cancellation => cancellation;

    /// <summary>The programs that the design has asked for, or was given.</summary>
    public IReadOnlyCollection<SosProgram> Programs => _programs.Values;

    /// <summary>The semidefinite program on which the verdict rests.</summary>
    public SdpProblem? Deciding { get; set; }

    public SosProgram Program(string name, Func<SosProgram> build)
    {
        if (!_programs.TryGetValue(name, out SosProgram? program))
        {
            _programs[name] = program = compiled is null
                ? build()
                : throw new KoopmanException(
                    Fault.InvalidArgument,
                    $"The generated constraints lack the program '{name}'. "
                    + "Rebuild the app with one version of KoopmanDsl and KoopmanDsl.Design.");
        }

        return program;
    }

    public SosSolution Solve(SosProgram program, SosArguments arguments, SdpSettings settings, double margin) =>
        SosSolution.Solve(program, arguments, solver, settings, margin, cancellation);
}
