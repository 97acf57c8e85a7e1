using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>One way in which a law can change: one input's gains on one signal's part of x, and its row of F.</summary>
/// <param name="Input">The row of [K, F].</param>
/// <param name="Weights">What is added to that row, by column.</param>
internal sealed record Direction(int Input, params (int Column, double Value)[] Weights);

/// <summary>The laws [K, F] = start + Σ θ·weight·direction, whose parameters θ run through the directions for each shape.</summary>
/// <param name="Start">The law at θ = 0, as [K, F] at a point.</param>
/// <param name="Directions">The ways in which it can change.</param>
/// <param name="Weights">Each parameter's at a point.</param>
internal sealed record LawFamily(Func<double[], Matrix<double>> Start, Direction[] Directions, Func<OperatingPoint, double[]> Weights)
{
    /// <summary>Rows a for which a·θ must not be positive. A breach of 0.01 is a slight one.</summary>
    public double[][] Bounds { get; init; } = [];

    /// <summary>By how much more of a step its laws may overshoot than a full law.</summary>
    public double FurtherOvershoot { get; init; }

    /// <summary>The share of the known law's rate at which the slowest mode of its laws must decay.</summary>
    public double LeastDecay { get; init; } = OptimiserThresholds.LeastDecay;

    /// <summary>Every law near a given one, whose changes are linear in s. Curved ones gain little, and often lose the proof.</summary>
    public static LawFamily Around(Func<double[], Matrix<double>> start, Increments increments, ScheduleGrid grid)
    {
        ProcessWindow window = increments.Window;
        IEnumerable<int> single = increments.Looped
            .SelectMany(signal => signal.Registers.SkipLast(signal.Signal.DeadTime))
            .Concat(Enumerable.Range(window.Registers, 2 * increments.Tracked.Count));
        (int, double)[][] rows =
        [
            .. single.Select(column => new[] { (column, 1.0) }),
            .. increments.Looped.SelectMany(signal => Waves(signal.Registers[^signal.Signal.DeadTime..])),
        ];
        IReadOnlyList<Monomial> monomials = Monomial.All(grid.Axes.Count, 0, 1);
        double[] Unit(double[] point) => [.. grid.Axes.Select((axis, a) => (2 * (point[a] - axis.Low) / (axis.High - axis.Low)) - 1)];
        Direction[] directions = [.. Enumerable.Range(0, window.Inputs).SelectMany(input => rows.Select(row => new Direction(input, row)))];
        return new(
            start,
            directions,
            at => [.. monomials.SelectMany(monomial => Enumerable.Repeat(monomial.Evaluate(Unit(at.Point)), directions.Length))]);
    }

    public Matrix<double> At(double[] parameters, OperatingPoint point)
    {
        Matrix<double> law = Start(point.Point).Clone();
        foreach ((int j, double weight) in Weights(point).Index())
        {
            Direction direction = Directions[j % Directions.Length];
            foreach ((int column, double value) in direction.Weights)
            {
                law[direction.Input, column] += weight * parameters[j] * value;
            }
        }

        return law;
    }

    /// <summary>The gains along a delay line change by a few slow cosines, which keeps a long one cheap and its law smooth.</summary>
    private static IEnumerable<(int, double)[]> Waves(int[] line) =>
        Enumerable.Range(0, Math.Min(line.Length, OptimiserThresholds.LineShapes)).Select(
            wave => line.Select((register, i) => (register, Math.Cos(Math.PI * wave * (i + 0.5) / line.Length))).ToArray());
}
