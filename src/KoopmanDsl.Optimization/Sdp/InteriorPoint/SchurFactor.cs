using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>The Cholesky factor of the Schur complement M, which preconditions the <see cref="NewtonSystem"/>.</summary>
internal sealed class SchurFactor(SchurComplement schur, BlockAlgebra algebra)
{
    private readonly MatrixView _matrix = schur.Matrix;
    private readonly VectorView _floors = algebra.Arena.Vector(schur.Matrix.Rows);
    private readonly bool[] _frozen = new bool[schur.Matrix.Rows];

    // A rough factor needs more steps of conjugate gradients, so the products of blocks in those must be cheap beside it.
    private readonly SingleCholesky? _rough =
        schur.Matrix.Rows >= Math.Max(LeastRoughOrder, Math.Cbrt(RoughWork * algebra.Layout.LargestOrder * algebra.Layout.Length))
            ? new(schur.Matrix.Rows, algebra.Processor, algebra.Arena)
            : null;

    private double _shift = SmallestShift;
    private bool _isRoughOver;

    /// <summary>Whether the factor is in single precision. That takes half the time, and will do while M is well conditioned.</summary>
    public bool IsRough { get; private set; }

    /// <summary>Leaves out every variable that may depend on those before it, for <see cref="Dependencies"/> to examine.</summary>
    public void FactorAtStart()
    {
        schur.Form();
        IsRough = _rough is not null && _rough.TryFactor(_matrix, 0, _frozen) && _rough.InverseNorm() < LargestRoughInverse;
        if (!IsRough)
        {
            TryFactor(0, SuspectPivot);
        }
    }

    public void Factor(CancellationToken cancellation)
    {
        schur.Form();
        IsRough = !_isRoughOver && _rough is not null && _rough.TryFactor(_matrix, RoughShift, _frozen);
        if (!IsRough)
        {
            Sharpen(cancellation);
        }
    }

    /// <summary>Makes every later factor in double precision. M only grows worse as the solve goes on.</summary>
    public void EndRoughFactors() => _isRoughOver = true;

    /// <summary>
    /// Factors the M just formed in double precision, like all after it. Near a degenerate optimum M is singular to rounding.
    /// Its diagonal is then raised by as little as lets the factorisation through.
    /// </summary>
    public void Sharpen(CancellationToken cancellation)
    {
        (IsRough, _isRoughOver) = (false, true);
        while (!TryFactor(_shift, _shift * ShiftFloor) && _shift < LargestShift)
        {
            cancellation.ThrowIfCancellationRequested();
            _shift *= 20;
            schur.Form();
        }
    }

    /// <summary>x = M⁻¹x, with 0 for each variable that was left out.</summary>
    public void Solve(VectorView x)
    {
        if (IsRough)
        {
            _rough!.Solve(x);
        }
        else
        {
            Cholesky.Solve(_matrix, x);
        }
    }

    public bool WasLeftOut(int variable) => double.IsPositiveInfinity(_matrix[variable, variable]);

    /// <summary>Leaves a variable out of every later factor, so that it keeps its value.</summary>
    public void Freeze(int variable) => _frozen[variable] = true;

    /// <summary>Factors M in place. False if a pivot fell to the floor, which leaves its variable out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(double raise, double floor)
    {
        for (int i = 0; i < _matrix.Rows; i++)
        {
            _floors[i] = _frozen[i] ? double.PositiveInfinity : floor * Math.Abs(_matrix[i, i]);
            _matrix[i, i] *= 1 + raise;
        }

        Cholesky.Factor(algebra.Processor, _matrix, _floors);
        bool complete = true;
        for (int i = 0; i < _matrix.Rows; i++)
        {
            complete &= _frozen[i] || !WasLeftOut(i);
        }

        return complete;
    }
}
