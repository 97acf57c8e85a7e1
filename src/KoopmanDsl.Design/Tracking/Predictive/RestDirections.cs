using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The ways in which spare inputs can move against each other, so that every set point is still held at rest.</summary>
/// <param name="Inputs">A column for each way: how far it moves each input.</param>
/// <param name="States">The law's x while the loop drifts that way, at one such move in each sample.</param>
internal sealed record RestDirections(Matrix<double> Inputs, Matrix<double> States)
{
    /// <summary>
    /// They are orthonormal, with inputs in half their ranges and outputs in half their spans. The law must have a spare input.
    /// </summary>
    public static RestDirections Of(LinearLoop loop)
    {
        (TrackingLaw law, int inputs) = (loop.Law, loop.Window.Inputs);
        int[] tracked = [.. law.Tracked.Select(y => y.Output)];
        int[] free = [.. Enumerable.Range(0, inputs + loop.Window.Outputs).Where(j => !tracked.Contains(j - inputs))];
        double Unit(int j) => j < inputs ? loop.HalfRanges[j] : loop.Spans[j - inputs];
        Matrix<double> rest = new Increments(loop.Window, tracked).Rest(loop.Plant.Slopes);
        Matrix<double> across = Matrix<double>.Build.DenseOfColumnVectors(free.Select(j => Unit(j) * rest.Column(j))).Svd().VT;
        Matrix<double> moves = Linear.Zeros(inputs, inputs - tracked.Length), states = Linear.Zeros(law.States, moves.ColumnCount);
        foreach ((int place, int j) in free.Index())
        {
            double[] amounts = [.. across.Column(place).Skip(rest.RowCount).Select(amount => amount * Unit(j))];
            Array.ForEach(
                loop.Window.RegistersOf(j < inputs ? j : j + loop.Window.Disturbances), register => states.SetRow(register, amounts));
            if (j < inputs)
            {
                moves.SetRow(j, amounts);
            }
        }

        return new(moves, states);
    }

    /// <summary>Other ways, each of which is a sum of these.</summary>
    public RestDirections Mixed(Matrix<double> mix) => new(Inputs.By(mix), States.By(mix));
}
