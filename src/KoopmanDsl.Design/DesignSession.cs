using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Design;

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

    /// <summary>
    /// Runs a design with the solver that the options choose, and exports its deciding program whether it succeeds or not.
    /// </summary>
    public static T Run<T>(
        DesignOptions? options, IReadOnlyList<SosProgram>? compiled, Func<DesignSession, T> design, CancellationToken cancellation)
    {
        var session = new DesignSession((options ?? new()).CreateSolver(), compiled, cancellation);
        if (options?.ExportPath is { } named && !CanHoldFile(named))
        {
            throw Unwritable(named, new IOException("it is no file in a folder that exists. Make the folder, or give another path"));
        }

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
                Export(problem, path);
            }
        }
    }

    /// <summary>The lifting's process model, where the build has fitted one already.</summary>
    public ProcessModel? Model { get; set; }

    /// <summary>Is told of each stage, in a few words.</summary>
    public Action<string>? Progress { get; set; }

    /// <summary>Tells when progress is due. No result depends on it.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>A session for a trial of another declaration. It builds its own programs, and none of them decides anything.</summary>
    public DesignSession Aside() => new(solver, compiled: null, cancellation);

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

    private static bool CanHoldFile(string path) =>
        !string.IsNullOrWhiteSpace(path) && !Directory.Exists(path) && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)));

    private static void Export(SdpProblem problem, string path)
    {
        bool isBegun = false;
        try
        {
            using StreamWriter file = File.CreateText(path);
            isBegun = true;
            SdpaWriter.Write(problem, file);
        }
        catch (Exception fault) when (Disk.IsFault(fault))
        {
            // A part of a program would read as a whole one.
            if (isBegun && new FileInfo(path).Length > 0)
            {
                File.Delete(path);
            }

            throw Unwritable(path, fault);
        }
    }

    private static KoopmanException Unwritable(string path, Exception cause) =>
        new(Fault.InvalidArgument, $"The ExportPath '{path}' cannot be written: {Disk.Reason(cause)}.", cause);
}
