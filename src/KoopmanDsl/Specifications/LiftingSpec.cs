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

    /// <summary>The number of Gaussian radial basis functions in Ψ. Their centres are taken from the data.</summary>
    public int RadialBases { get; init; }

    /// <summary>The number of random Fourier features in Ψ. Their frequencies are scaled to the data.</summary>
    public int FourierFeatures { get; init; }

    /// <summary>The distance over which those functions vary, in RMS distances of the data's windows from their mean.</summary>
    public double FeatureWidth { get; init; } = 1;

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

    /// <summary>Signals that act on the plant and are measured, but never commanded. In data they follow the inputs.</summary>
    public IReadOnlyList<Signal> Disturbances { get; init; } = [];

    /// <summary>
    /// The pole of the window's filter, from 0 to below 1. At 0 the window holds plain samples, and nearer 1 it remembers longer.
    /// Null is 0, or with <see cref="Automatic"/> is chosen.
    /// </summary>
    public double? Pole { get; init; }

    /// <summary>
    /// Chooses from the data whatever is not given: the delay, the degree, the pole, dead times and a learned observable.
    /// </summary>
    public bool Automatic { get; init; }

    /// <summary>Makes <see cref="Automatic"/> keep <see cref="Delay"/>.</summary>
    public bool IsDelayFixed { get; init; }

    /// <summary>Makes <see cref="Automatic"/> use no term above <see cref="Degree"/>.</summary>
    public bool IsDegreeFixed { get; init; }

    /// <summary>Set only inside a design with <see cref="DesignSpec.UsesPresentReading"/>, whose window is not the lifting's own.</summary>
    internal bool UsesPresentReading { get; init; }
}
