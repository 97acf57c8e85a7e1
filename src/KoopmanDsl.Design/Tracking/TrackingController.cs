using KoopmanDsl.CompilerServices;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Simulation;

namespace KoopmanDsl.Design;

/// <summary>
/// A tracking controller designed at run time. It interprets the program that a build would print, and so is slower and allocates.
/// </summary>
/// <remarks>Readings are the outputs, then the disturbances. An instance serves one loop on one thread.</remarks>
public sealed class TrackingController
{
    private readonly LoopProgram _program;
    private readonly LoopMachine<double> _machine;

    internal TrackingController(DesignResult result)
    {
        (Result, Certificate) = (result, result.PublicCertificate());
        (_program, _machine) = result.Interpret();
    }

    /// <summary>What is proven about the law, and under which assumption.</summary>
    public Certificate Certificate { get; }

    /// <summary>What the design gave up, and what the checks of the data left in doubt. The certificate repeats each.</summary>
    public IReadOnlyList<Warning> Warnings => Result.Warnings;

    /// <summary>Whether the last step met every condition of the proof.</summary>
    public bool IsCertified => _machine.Holds(_program.IsCertified);

    /// <summary>What the controller has to report after the last sample.</summary>
    public ControllerStatus Status => (ControllerStatus)_machine.Flags(_program.Status);

    internal DesignResult Result { get; }

    /// <summary>One sample of the loop. The model bridges a lost reading, and a set point that is not finite holds the inputs.</summary>
    /// <remarks>With a preview, the set points of so many later samples may follow the present ones, sample by sample.</remarks>
    public void Step(ReadOnlySpan<double> setPoint, ReadOnlySpan<double> readings, Span<double> u)
    {
        (int width, int count) = (_program.Interface.SetPoints.Count, _program.Interface.SetPointCount);
        KoopmanSpans.Require(setPoint, setPoint.Length == width ? width : count);
        KoopmanSpans.Require(readings, _program.Interface.Readings.Count);
        KoopmanSpans.Require(u, _program.Interface.Inputs.Count);
        double[] arguments = new double[count + readings.Length];
        for (int start = 0; start < count; start += setPoint.Length)
        {
            setPoint.CopyTo(arguments.AsSpan(start));
        }

        readings.CopyTo(arguments.AsSpan(count));
        _machine.Run(_program.Step, arguments).CopyTo(u);
    }

    /// <summary>One sample of a loop with one input and one reading.</summary>
    public double Step(double setPoint, double y)
    {
        Span<double> u = [0];
        Step([setPoint], [y], u);
        return u[0];
    }

    /// <summary>After a step: tells the controller what the actuators really did, where that is not its command.</summary>
    public void Applied(ReadOnlySpan<double> u)
    {
        KoopmanSpans.Require(u, _program.Interface.Inputs.Count);
        _machine.Run(_program.Applied, [.. u]);
    }

    /// <summary>Follows the plant for one sample in manual, or under another controller, so that the next step is bumpless.</summary>
    public void Record(ReadOnlySpan<double> u, ReadOnlySpan<double> readings)
    {
        KoopmanSpans.Require(u, _program.Interface.Inputs.Count);
        KoopmanSpans.Require(readings, _program.Interface.Readings.Count);
        _machine.Run(_program.Record, [.. u, .. readings]);
    }

    /// <summary>
    /// Forgets the plant. Unless a sample is recorded first, the next step takes it to be at rest under the nominal inputs.
    /// </summary>
    public void Reset() => _machine.Reset();

    /// <summary>Takes over a plant that rests at a point of its inputs, disturbances and outputs.</summary>
    internal Control TakeOver(double[] rest)
    {
        int inputs = Result.Lifting.Inputs.Count, drivers = inputs + Result.Lifting.Disturbances.Count;
        Reset();
        Record(rest.AsSpan(0, inputs), [.. rest[drivers..], .. rest[inputs..drivers]]);
        return Step;
    }
}
