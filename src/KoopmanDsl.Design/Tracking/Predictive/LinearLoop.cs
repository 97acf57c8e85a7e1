using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What acts on a loop in a sample: it may change the moves that the law asks for, and may move each ρ.</summary>
internal delegate void Drive(int sample, double[] moves, double[] steps);

/// <summary>A run of a loop, in the window's units, with a row for each signal. Levels are taken from where it began.</summary>
/// <param name="Moves">Of the inputs.</param>
/// <param name="Inputs">Their sums.</param>
/// <param name="Outputs">Those that follow each sample's moves.</param>
internal sealed record Course(double[][] Moves, double[][] Inputs, double[][] Outputs);

/// <summary>A proven law on its own slopes at one point of its schedule, with its spare inputs and without any limit.</summary>
internal sealed class LinearLoop
{
    private readonly double[][] _gains, _slopes;

    public LinearLoop(TrackingLaw law, TrackingProof proof, double[] point)
    {
        double[] s = [.. law.Schedule.Select((variable, i) => point[i] - variable.Centre)];
        (Law, Point, Plant, Spans) = (law, point, proof.Assumption().At(point), proof.Spans);
        _gains = [.. law.AllGains.Select(row => row.Select(gain => gain.Evaluate(s)).ToArray())];
        Feedforward = [.. law.Feedforward.Select(row => row.Select(gain => gain.Evaluate(s)).ToArray())];
        _slopes = Plant.Slopes.ToRowArrays();
        HalfRanges = [.. law.Actuators.Zip(Window.Signals, (limits, u) => (u.ToWindow(limits.Max) - u.ToWindow(limits.Min)) / 2)];
    }

    public TrackingLaw Law { get; }

    public ProcessWindow Window => Law.Window;

    public double[] Point { get; }

    public LocalPlant Plant { get; }

    /// <summary>F, with a row for each input.</summary>
    public double[][] Feedforward { get; }

    public double[] HalfRanges { get; }

    /// <summary>Half of each output's span in the log.</summary>
    public double[] Spans { get; }

    /// <summary>The x of a loop at rest.</summary>
    public double[] Rest() => new double[_gains[0].Length];

    /// <param name="x">Where it starts. It is overwritten.</param>
    /// <param name="samples">How long it runs.</param>
    /// <param name="drive">What acts on it.</param>
    /// <param name="jolts">What is added to each output's first move.</param>
    public Course Run(double[] x, int samples, Drive drive, double[]? jolts = null)
    {
        double[][] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[samples])];
        Course course = new(Rows(Window.Inputs), Rows(Window.Inputs), Rows(Window.Outputs));
        (int registers, int states, int size) = (Window.Registers, Law.States, Window.Size);
        for (int k = 0; k < samples; k++)
        {
            (double[] moves, double[] steps) = (_gains.Times(x), new double[Law.Tracked.Count]);
            drive(k, moves, steps);
            for (int i = 0; i < moves.Length; i++)
            {
                Window.Push(x, i, moves[i]);
                (course.Moves[i][k], course.Inputs[i][k]) = (moves[i], moves[i] + (k == 0 ? 0 : course.Inputs[i][k - 1]));
            }

            double[] rises = _slopes.Times(x.AsSpan(0, size));
            for (int signal = Window.Inputs; signal < Window.Drivers; signal++)
            {
                Window.Push(x, signal, 0);
            }

            for (int i = 0; i < rises.Length; i++)
            {
                rises[i] += k == 0 && jolts is not null ? jolts[i] : 0;
                Window.Push(x, Window.Drivers + i, rises[i]);
                course.Outputs[i][k] = rises[i] + (k == 0 ? 0 : course.Outputs[i][k - 1]);
            }

            for (int j = 0; j < steps.Length; j++)
            {
                x[registers + j] += rises[Law.Tracked[j].Output] - steps[j];
            }

            for (int j = 0; j < Law.Spare.Count; j++)
            {
                x[states + j] += VectorOps.Dot(Law.Spare.Weights[j], moves);
            }
        }

        return course;
    }

    /// <summary>The run in which the law is cut off, and each input makes a given move in each sample.</summary>
    public Course Open(double[] x, int samples, Func<int, int, double> move, double[]? jolts = null) =>
        Run(x, samples, jolts: jolts, drive: (k, moves, _) =>
        {
            for (int i = 0; i < moves.Length; i++)
            {
                moves[i] = move(k, i);
            }
        });

    /// <summary>The factor by which the plant's most unstable mode grows in a sample, or at most 1 if it has none.</summary>
    public double Growth() => new Increments(Window, []).Open(Plant.Slopes).A.SpectralRadius();

    /// <summary>The run after one move that is added to an input.</summary>
    public Course Nudged(int input, int samples) => Run(Rest(), samples, (k, moves, _) => moves[input] += k == 0 ? 1 : 0);

    /// <summary>The run after a unit step of a set point.</summary>
    public Course Stepped(int setPoint, int samples) => Run(Rest(), samples, (k, moves, steps) =>
    {
        steps[setPoint] = k == 0 ? 1 : 0;
        for (int i = 0; i < moves.Length && k == 0; i++)
        {
            moves[i] += Feedforward[i][setPoint];
        }
    });

    /// <summary>The errors in a run, each in its span, where one set point or none has risen by 1.</summary>
    public double[][] Errors(Course course, int risen = -1) => [.. Law.Tracked.Select((tracked, j) =>
        Array.ConvertAll(course.Outputs[tracked.Output], y => (y - (j == risen ? 1 : 0)) / Spans[tracked.Output]))];

    /// <summary>The moves in a run, each in its half range, and weighted so that their squares count so many times.</summary>
    public double[][] Efforts(Course course, double weight) =>
        [.. course.Moves.Select((row, i) => Array.ConvertAll(row, move => Math.Sqrt(weight) * move / HalfRanges[i]))];

    /// <summary>The squared error for each squared move in some runs: how the law itself trades one for the other.</summary>
    public double Balance(IEnumerable<(Course Course, int Risen)> runs)
    {
        static double Squares(double[][] rows) => rows.Sum(row => VectorOps.Dot(row, row));
        (double Error, double Effort)[] sums =
            [.. runs.Select(run => (Squares(Errors(run.Course, run.Risen)), Squares(Efforts(run.Course, 1))))];
        return sums.Sum(sum => sum.Error) / sums.Sum(sum => sum.Effort);
    }
}
