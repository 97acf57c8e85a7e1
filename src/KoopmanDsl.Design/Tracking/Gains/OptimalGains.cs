using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The K that minimises the sum of e² + qΔy² + rΔu², with outputs in half their spans and inputs in half their ranges.</summary>
/// <remarks>
/// The dead time that all inputs share is kept out of the Riccati equation: the best law is that of the plant without it, applied to the
/// state that is predicted so many samples ahead.
/// </remarks>
internal sealed class OptimalGains
{
    private readonly TrackingProblem _problem;
    private readonly Matrix<double> _a, _b, _moveByState, _moveByInput, _ahead;

    public OptimalGains(TrackingProblem problem, Matrix<double> slopes)
    {
        _problem = problem;
        (Increments full, Increments prompt) = (problem.Increments, problem.Prompt);
        (_a, _b) = prompt.Open(slopes);
        (_moveByState, _moveByInput) = (slopes.By(prompt.C), slopes.By(prompt.D));
        _ahead = Linear.Zeros(prompt.States, full.States);
        IEnumerable<(int, int)> same = Enumerable.Range(0, full.Window.Signals.Count)
            .SelectMany(signal => prompt.Window.RegistersOf(signal).Zip(full.Window.RegistersOf(signal)))
            .Concat(full.Tracked.Select((_, i) => (prompt.Window.Registers + i, full.Window.Registers + i)));
        foreach ((int row, int column) in same)
        {
            _ahead[row, column] = 1;
        }

        Matrix<double> a = full.Open(slopes).A;
        for (int step = prompt.Window.Signals[0].DeadTime; step < full.Window.Signals[0].DeadTime; step++)
        {
            _ahead = _ahead.By(a);
        }
    }

    /// <summary>The window without the inputs' shared dead time.</summary>
    public static ProcessWindow Prompt(ProcessWindow window)
    {
        int shared = window.Signals.Take(window.Inputs).Min(signal => signal.DeadTime);
        return window with
        {
            Signals = [.. window.Signals.Select((s, i) => i < window.Inputs ? s with { DeadTime = s.DeadTime - shared } : s)],
        };
    }

    /// <summary>Null where no law has a finite cost.</summary>
    /// <param name="damping">q.</param>
    /// <param name="effort">r.</param>
    public Matrix<double>? Solve(double damping, double effort)
    {
        Increments prompt = _problem.Prompt;
        Matrix<double> moves = Linear.Diagonal(_problem.HalfSpans.Select(half => Math.Sqrt(damping) / half));
        Matrix<double> errors = Matrix<double>.Build.Dense(
            prompt.Tracked.Count,
            prompt.States,
            (i, state) => state == prompt.Window.Registers + i ? 1 / _problem.HalfSpans[prompt.Tracked[i]] : 0);

        // The cost is ‖cx + dΔu‖² + rΔu².
        Matrix<double> c = errors.By(_a).Stack(moves.By(_moveByState)), d = errors.By(_b).Stack(moves.By(_moveByInput));
        Matrix<double> r = d.Transpose().By(d) + Linear.Diagonal(_problem.HalfRanges.Select(half => effort / (half * half)));
        return Riccati.Regulator(_a, _b, c.Transpose().By(c), d.Transpose().By(c), r) is var (_, gain) ? -gain.By(_ahead) : null;
    }
}
