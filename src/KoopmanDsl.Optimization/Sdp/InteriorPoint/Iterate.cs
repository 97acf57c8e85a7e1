using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>A change of x, X and Y, and how far each side may follow it.</summary>
internal sealed class Direction(BlockAlgebra algebra, int variables)
{
    public VectorView Variables { get; } = algebra.Arena.Vector(variables);

    public VectorView Slack { get; } = algebra.NewMatrix();

    public VectorView Dual { get; } = algebra.NewMatrix();

    public double PrimalStep { get; set; }

    public double DualStep { get; set; }
}

/// <summary>x, X ≻ 0 and Y ≻ 0, with the factors that prove it.</summary>
internal sealed class Iterate(BlockAlgebra algebra, int variables)
{
    private const int Retreats = 30;

    private readonly VectorView trial = algebra.NewMatrix();

    /// <summary>x.</summary>
    public VectorView Variables { get; } = algebra.Arena.Vector(variables);

    /// <summary>X, which equals Σ xᵢFᵢ − F₀ once the primal is feasible.</summary>
    public VectorView Slack { get; } = algebra.NewMatrix();

    /// <summary>Y.</summary>
    public VectorView Dual { get; } = algebra.NewMatrix();

    public VectorView SlackFactor { get; } = algebra.NewMatrix();

    public VectorView DualFactor { get; } = algebra.NewMatrix();

    public VectorView SlackInverse { get; } = algebra.NewMatrix();

    /// <summary>x = 0, and multiples of the identity.</summary>
    public void Start(double slack, double dual)
    {
        Variables.Clear();
        Slack.Clear();
        Dual.Clear();
        algebra.AddIdentity(Slack, slack);
        algebra.AddIdentity(Dual, dual);
        algebra.TryFactor(SlackFactor, Slack);
        algebra.TryFactor(DualFactor, Dual);
        algebra.Invert(SlackInverse, SlackFactor);
    }

    /// <summary>Follows a direction, and shortens its steps to those that were taken.</summary>
    public void Advance(Direction direction)
    {
        direction.PrimalStep = Move(Slack, SlackFactor, direction.Slack, direction.PrimalStep);
        direction.DualStep = Move(Dual, DualFactor, direction.Dual, direction.DualStep);
        if (direction.PrimalStep > 0)
        {
            Variables.Add(direction.PrimalStep, direction.Variables);
            algebra.Invert(SlackInverse, SlackFactor);
        }
    }

    /// <summary>A step length is an estimate, so the factorisation has the last word.</summary>
    private double Move(VectorView matrix, VectorView factor, VectorView change, double step)
    {
        for (int retreat = 0; retreat < Retreats; retreat++, step *= 0.8)
        {
            trial.SetSum(matrix, step, change);
            if (algebra.TryFactor(factor, trial))
            {
                matrix.CopyFrom(trial);
                return step;
            }
        }

        algebra.TryFactor(factor, matrix);
        return 0;
    }
}
