using KoopmanDsl.CompilerServices;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design;

/// <summary>
/// A controller designed at run time. It interprets the program that a build would print, and so is slower and allocates.
/// </summary>
public sealed class Controller
{
    private readonly LoopProgram _program;
    private readonly WindowRoutines _window;
    private readonly LoopMachine<double> _machine;

    internal Controller(DesignResult result)
    {
        (Result, Certificate) = (result, result.PublicCertificate());
        (_program, _machine) = result.Interpret();
        _window = _program.Window ?? throw new ArgumentException("The law is not a regulator's.", nameof(result));
    }

    /// <summary>What is proven about the law, and under which assumption.</summary>
    public Certificate Certificate { get; }

    /// <summary>What the checks of the data left in doubt. The certificate repeats each.</summary>
    public IReadOnlyList<Warning> Warnings => Result.Warnings;

    /// <summary>V at the present window. The certified region is where it is at most 1.</summary>
    public double Level => _machine.Run(_window.Level)[0];

    /// <summary>
    /// Whether the guarantee applies now: the certificate stands, the window is full of good readings and lies in the region,
    /// the newest reading keeps the assumption, and no alarm is raised.
    /// </summary>
    public bool IsCertified => _machine.Holds(_program.IsCertified);

    /// <summary>What the controller has to report after the last sample.</summary>
    public ControllerStatus Status => (ControllerStatus)_machine.Flags(_program.Status);

    internal DesignResult Result { get; }

    internal LiftingSpec Lifting => Result.Lifting;

    internal ControlLaw Coefficients => (ControlLaw)Result.Law;

    internal Proof? Proof => Result.Proof;

    /// <summary>V at a window, given in the user's units.</summary>
    public double LevelAt(ReadOnlySpan<double> xi) => AtWindow(_window.LevelAt, xi)[0];

    /// <summary>The law at a window, in the user's units and not clamped.</summary>
    public void Law(ReadOnlySpan<double> xi, Span<double> u)
    {
        KoopmanSpans.Require(u, Lifting.Inputs.Count);
        AtWindow(_window.LawAt, xi).CopyTo(u);
    }

    /// <summary>The law at the present window, clamped to the input ranges. After a timeout, the safe or the last inputs.</summary>
    public void Command(Span<double> u)
    {
        KoopmanSpans.Require(u, Lifting.Inputs.Count);
        _machine.Run(_window.Command).CopyTo(u);
    }

    /// <summary>Pushes a sample into the window. The model stands in for a lost reading.</summary>
    public void Record(ReadOnlySpan<double> u, ReadOnlySpan<double> y)
    {
        KoopmanSpans.Require(u, Lifting.Inputs.Count);
        KoopmanSpans.Require(y, Lifting.Outputs.Count);
        _machine.Run(_program.Record, [.. u, .. y]);
    }

    /// <summary>One sample of the loop: <see cref="Command"/>, then <see cref="Record"/>.</summary>
    /// <remarks>A measured state is recorded first, and so is the reading with <see cref="DesignSpec.UsesPresentReading"/>.</remarks>
    public void Step(ReadOnlySpan<double> y, Span<double> u)
    {
        KoopmanSpans.Require(u, Lifting.Inputs.Count);
        KoopmanSpans.Require(y, Lifting.Outputs.Count);
        _machine.Run(_program.Step, [.. y]).CopyTo(u);
    }

    /// <summary>One sample of a loop with one input and one output.</summary>
    public double Step(double y)
    {
        Span<double> u = [0];
        Step([y], u);
        return u[0];
    }

    /// <summary>After a step: tells the controller what the actuators really did, where that is not its command.</summary>
    public void Applied(ReadOnlySpan<double> u)
    {
        KoopmanSpans.Require(u, Lifting.Inputs.Count);
        _machine.Run(_program.Applied, [.. u]);
    }

    /// <summary>Puts the window back at the operating point.</summary>
    public void Reset() => _machine.Reset();

    private double[] AtWindow(Routine routine, ReadOnlySpan<double> xi)
    {
        KoopmanSpans.Require(xi, routine.Parameters[0].Length);

        // These read no state, so several threads may call them, but they share the machine's locals.
        lock (_machine)
        {
            return _machine.Run(routine, [.. xi]);
        }
    }
}
