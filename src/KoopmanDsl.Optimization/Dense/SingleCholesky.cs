using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>The Cholesky factor of a matrix of doubles, in single precision: half the time, for use as a preconditioner.</summary>
internal sealed unsafe class SingleCholesky(int order, Processor processor, Arena arena)
{
    private const int RowsPerTask = 64;

    /// <summary>What the diagonal is scaled to. It is far above 1, so that faint entries never become subnormal, which is slow.</summary>
    private const double Diagonal = 1e18;

    private readonly MatrixView<float> _factor = arena.Matrix<float>(order, order);
    private readonly VectorView<float> _solved = arena.Vector<float>(order);
    private readonly VectorView _scales = arena.Vector(order);

    /// <summary>Factors the upper triangle of A, which stays as it is. False unless every pivot is positive.</summary>
    /// <param name="a">A.</param>
    /// <param name="raise">The share by which the diagonal is raised.</param>
    /// <param name="leftOut">The rows to go without, whose unknowns are 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(MatrixView a, double raise, bool[] leftOut)
    {
        for (int i = 0; i < order; i++)
        {
            _scales[i] = leftOut[i] ? 0 : Math.Sqrt(Diagonal / a[i, i]);
            if (!double.IsFinite(_scales[i]))
            {
                return false;
            }
        }

        processor.For((order + RowsPerTask - 1) / RowsPerTask, 4.0 * order * order, (task, _) =>
        {
            for (int i = task * RowsPerTask; i < Math.Min(order, (task + 1) * RowsPerTask); i++)
            {
                Narrow(_factor.Row(i, i), _scales[i], a.Row(i, i), _scales.Data + i);
                _factor[i, i] = (float)(Diagonal * (1 + raise));
            }
        });
        return Cholesky.Factor(processor, _factor);
    }

    /// <summary>Estimates from below, by inverse iteration, the norm of the inverse of A with its diagonal scaled to 1.</summary>
    public double InverseNorm()
    {
        var random = new Random(1);
        for (int i = 0; i < order; i++)
        {
            _solved[i] = random.NextSingle() - 0.5f;
        }

        for (int pass = 0; pass < 3; pass++)
        {
            _solved.SetScaled((float)Diagonal / _solved.Norm(), _solved);
            Cholesky.Solve(_factor, _solved);
        }

        return _solved.Norm();
    }

    /// <summary>x = A⁻¹x, roughly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(VectorView x)
    {
        double largest = 1e-200;
        for (int i = 0; i < order; i++)
        {
            largest = double.MaxNative(largest, Math.Abs(x[i] * _scales[i]));
        }

        double unit = largest / Diagonal;
        Narrow(_solved, 1 / unit, x, _scales.Data);
        Cholesky.Solve(_factor, _solved);
        for (int i = 0; i < order; i++)
        {
            x[i] = _solved[i] * unit * _scales[i];
        }
    }

    /// <summary>resultᵢ = factor · valuesᵢ · scalesᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Narrow(VectorView<float> result, double factor, VectorView values, double* scales)
    {
        nint i = 0, half = Vector<double>.Count;
        for (; i <= result.Length - 2 * half; i += 2 * half)
        {
            Vector<double> low = Vector.Load(values.Data + i) * Vector.Load(scales + i);
            Vector<double> high = Vector.Load(values.Data + i + half) * Vector.Load(scales + i + half);
            Vector.Narrow(low * factor, high * factor).Store(result.Data + i);
        }

        for (; i < result.Length; i++)
        {
            result.Data[i] = (float)(values.Data[i] * scales[i] * factor);
        }
    }
}
