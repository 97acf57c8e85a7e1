using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>
/// Runs a controller into its limits on its own slopes. No proof holds there, and a keen correction can leave it chattering.
/// </summary>
internal sealed class ChatterTrial(LiftingSpec lifting, TrackingLaw law, TrackingProof proof)
{
    private readonly LoopProgram _program = law.Lower(lifting.ToDeclaration(), isGuaranteed: false);
    private readonly ProcessWindow _window = law.Window;

    /// <summary>Whether any step of a set point, from the middle of every range, leaves an input swinging.</summary>
    public bool Chatters() => (
        from setPoint in Enumerable.Range(0, law.Tracked.Count)
        from size in Enumerable.Range(0, TrialSteps).Select(step => LargestTrialStep * Math.Pow(-TrialStepRatio, -step))
        select Run(setPoint, size)).Any(IsSwinging);

    /// <summary>An input that travels far and gets nowhere, at the end of a run.</summary>
    private bool IsSwinging(List<double[]> commands) => law.Actuators.Index().Any(input =>
    {
        double[] last = [.. commands.TakeLast(TrialSamples / 4).Select(u => u[input.Index])];
        double travel = last.Zip(last.Skip(1), (a, b) => Math.Abs(b - a)).Sum(), reach = last.Max() - last.Min();
        return reach > ChatterShare * (input.Item.Max - input.Item.Min) && travel > ChatterSwings * reach;
    });

    private List<double[]> Run(int setPoint, double size)
    {
        LoopMachine<double> machine = new(_program, new FloatingPoint());
        double[] levels = [.. _window.Signals.Select(Middle)], registers = new double[_window.Registers], changes = [.. registers];
        Array.ForEach([.. levels.Index()], signal => Array.ForEach(_window.RegistersOf(signal.Index), i => registers[i] = signal.Item));
        double User(int signal) => _window.Signals[signal].ToUser(levels[signal]);
        double[] rests = [.. law.Tracked.Select(y => User(_window.Drivers + y.Output))];
        int[] read = [.. Enumerable.Range(_window.Drivers, _window.Outputs), .. Enumerable.Range(_window.Inputs, _window.Disturbances)];
        void Move(int signal, double change)
        {
            _window.Push(registers, signal, levels[signal] += change);
            _window.Push(changes, signal, change);
        }

        List<double[]> commands = [];
        while (commands.Count < TrialSamples)
        {
            double share = commands.Count < TrialShakes && commands.Count % 2 == 1 ? -size : size;
            double[] aims = [.. law.Tracked.Select((y, j) => rests[j] + (j == setPoint ? share * (y.Max - y.Min) : 0))];
            commands.Add(
                machine.Run(_program.Step, [.. Enumerable.Repeat(aims, 1 + law.Preview).SelectMany(r => r), .. read.Select(User)]));
            foreach ((int input, double command) in commands[^1].Index())
            {
                Move(input, _window.Signals[input].ToWindow(command) - levels[input]);
            }

            (int Knot, double Weight)[] around = proof.Grid.Around(proof.Grid.Project(registers));
            double Rise(int output) =>
                around.Sum(at => at.Weight * VectorOps.Dot(proof.Knots[at.Knot].Slopes[output], changes.AsSpan(0, _window.Size)));
            foreach ((int output, double rise) in Enumerable.Range(0, _window.Outputs).Select(Rise).ToArray().Index())
            {
                Move(_window.Drivers + output, rise);
            }
        }

        return commands;
    }

    /// <summary>Where a signal starts, in the window's units. The first step takes the inputs to be at their nominal values.</summary>
    private double Middle(WindowSignal signal, int index) =>
        index < _window.Inputs ? signal.ToWindow(law.Actuators[index].Nominal)
        : law.Tracked.FirstOrDefault(y => _window.Drivers + y.Output == index) is { } tracked
        ? signal.ToWindow((tracked.Min + tracked.Max) / 2)
        : 0;
}
