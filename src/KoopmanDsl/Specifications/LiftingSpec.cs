namespace KoopmanDsl;

/// <summary>What a <c>[Lifting]</c> declares, as a value.</summary>
/// <param name="Inputs">The inputs, in vector order.</param>
/// <param name="Outputs">The outputs in vector order, or the states with <see cref="Coordinates.State"/>.</param>
public sealed record LiftingSpec(IReadOnlyList<Signal> Inputs, IReadOnlyList<Signal> Outputs)
{
    /// <summary>L, the number of past samples in the window.</summary>
    public int Delay { get; init; } = 1;

    /// <summary>The highest degree of the monomials in Ψ.</summary>
    public int Degree { get; init; } = 1;

    /// <summary>How the input enters the surrogate.</summary>
    public SurrogateModel Model { get; init; }

    /// <summary>What the window holds.</summary>
    public Coordinates Coordinates { get; init; }

    /// <summary>The weight of the squared coefficients beside the mean squared error, with every regressor scaled to unit RMS.</summary>
    public double Ridge { get; init; }

    /// <summary>The most regressors that the predictor keeps for each output. 0 keeps all.</summary>
    public int Terms { get; init; }

    /// <summary>The number of free-run steps over which the predictor's error is minimised. 1 is plain least squares.</summary>
    public int Horizon { get; init; } = 1;

    /// <summary>The dictionary functions that follow the monomials.</summary>
    public IReadOnlyList<CustomObservable> Observables { get; init; } = [];
}
