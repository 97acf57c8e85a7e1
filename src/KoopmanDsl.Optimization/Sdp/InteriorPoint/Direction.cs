namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>A change of x, X and Y, and how far each side may follow it.</summary>
internal sealed class Direction(BlockAlgebra algebra, int variables)
{
    /// <summary>Δx.</summary>
    public VectorView Variables { get; } = algebra.Arena.Vector(variables);

    /// <summary>ΔX.</summary>
    public VectorView Slack { get; } = algebra.NewMatrix();

    /// <summary>ΔY.</summary>
    public VectorView Dual { get; } = algebra.NewMatrix();

    /// <summary>R of the <see cref="NewtonSystem"/> that this direction solves.</summary>
    public VectorView Aim { get; } = algebra.NewMatrix();

    public double PrimalStep { get; set; }

    public double DualStep { get; set; }

    public double ShorterStep => Math.Min(PrimalStep, DualStep);
}
