using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>x, X ≻ 0 and Y ≻ 0, with the factors that prove it.</summary>
internal sealed class Iterate(BlockAlgebra algebra, int variables)
{
    private const int Retreats = 30;

    private readonly VectorView _trial = algebra.NewMatrix();

    /// <summary>x.</summary>
    public VectorView Variables { get; } = algebra.Arena.Vector(variables);

    /// <summary>X, which equals Σ xᵢFᵢ − F₀ once the primal is feasible.</summary>
    public VectorView Slack { get; } = algebra.NewMatrix();

    /// <summary>Y.</summary>
    public VectorView Dual { get; } = algebra.NewMatrix();

    public VectorView SlackFactor { get; } = algebra.NewMatrix();

    public VectorView DualFactor { get; } = algebra.NewMatrix();

    public VectorView SlackInverse { get; } = algebra.NewMatrix();

    /// <summary>Starts from x = 0 and X = Y, a multiple of the identity.</summary>
    public void Start()
    {
        algebra.AddIdentity(Slack, StartSize);
        Dual.CopyFrom(Slack);
        algebra.TryFactor(SlackFactor, Slack);
        algebra.TryFactor(DualFactor, Dual);
        algebra.Invert(SlackInverse, SlackFactor);
    }

    public void Advance(Direction direction)
    {
        double primalStep = Move(Slack, SlackFactor, direction.Slack, direction.PrimalStep);
        Move(Dual, DualFactor, direction.Dual, direction.DualStep);
        if (primalStep > 0)
        {
            Variables.Add(primalStep, direction.Variables);
            algebra.Invert(SlackInverse, SlackFactor);
        }
    }

    /// <summary>Returns the step taken. The one proposed is an estimate, so the factorisation has the last word.</summary>
    private double Move(VectorView matrix, VectorView factor, VectorView change, double step)
    {
        for (int retreat = 0; retreat < Retreats; retreat++, step *= Retreat)
        {
            _trial.SetSum(matrix, step, change);
            if (algebra.TryFactor(factor, _trial))
            {
                matrix.CopyFrom(_trial);
                return step;
            }
        }

        algebra.TryFactor(factor, matrix);
        return 0;
    }
}
