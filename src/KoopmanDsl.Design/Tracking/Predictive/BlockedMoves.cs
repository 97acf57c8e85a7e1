using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The plans to choose among: each input moves at a steady speed through each block of samples, and then stays.</summary>
/// <remarks>
/// Such a plan keeps a range or a rate in every sample if it does so once in each block. Plans are given in coordinates in which the cost
/// is the squared distance from the best one, plus a constant. The present moves depend on the last coordinates alone.
/// </remarks>
internal sealed class BlockedMoves
{
    private readonly Course[] _units;
    private readonly Matrix<double> _projection, _toSpeeds;

    /// <param name="loop">The loop.</param>
    /// <param name="edges">The sample at which each block begins, and that after the last. The first block is the present sample.</param>
    /// <param name="horizon">In samples.</param>
    /// <param name="residuals">The terms of a run whose squares are its cost.</param>
    public BlockedMoves(LinearLoop loop, int[] edges, int horizon, Func<Course, double[]> residuals)
    {
        int inputs = loop.Window.Inputs;
        _units =
        [
            .. from block in Enumerable.Range(0, edges.Length - 1).Reverse()
               from input in Enumerable.Range(0, inputs)
               select loop.Open(loop.Rest(), horizon, (k, i) => i == input && k >= edges[block] && k < edges[block + 1] ? 1 : 0),
        ];
        QR<double> factors = Matrix<double>.Build.DenseOfColumnArrays(_units.Select(residuals)).QR(QRMethod.Thin);
        (_projection, _toSpeeds) = (-factors.Q.Transpose(), factors.R.Transpose().LowerInverse());
        int first = _units.Length - inputs;
        Present = Linear.Zeros(inputs, first).Append(factors.R.SubMatrix(first, inputs, first, inputs).Transpose());
    }

    /// <summary>A row for each input: the cheapest change of a plan that adds 1 to its present move, and nothing to the others'.</summary>
    public Matrix<double> Present { get; }

    /// <summary>What a unit of each coordinate (a row) adds to some values of the run.</summary>
    public Matrix<double> Effects(Func<Course, double[]> read) => _toSpeeds.By(Array.ConvertAll(_units, run => read(run)).ToMatrix());

    /// <summary>The plan of least cost, from the residuals of the run in which nothing moves.</summary>
    public double[] Best(double[] idle) => _projection.By(Matrix<double>.Build.Dense(idle.Length, 1, idle)).ToColumnMajorArray();
}
