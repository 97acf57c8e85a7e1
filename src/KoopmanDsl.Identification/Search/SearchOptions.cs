namespace KoopmanDsl.Identification.Search;

/// <summary>What a <see cref="LiftingSearch"/> may vary, and for how long.</summary>
/// <param name="Budget">The time after which no more is tried. The smallest model always is.</param>
internal sealed record SearchOptions(TimeSpan Budget)
{
    /// <summary>The time for models with a pole, dead times or a learned observable. At 0 none is tried.</summary>
    public TimeSpan ProcessBudget { get; init; }

    /// <summary>How much of the time that those take is added to the budget.</summary>
    public TimeSpan Slack { get; init; }

    /// <summary>Whether radial bases and Fourier features are tried, in the time that the monomials leave.</summary>
    public bool TriesFeatures { get; init; }

    /// <summary>Whether the inputs' nominal may move to make the operating point an equilibrium.</summary>
    public bool MovesInputs { get; init; }

    /// <summary>Whether the outputs' nominal may move, where the inputs' cannot.</summary>
    public bool MovesOutputs { get; init; }

    /// <summary>The most steps of a held-out free run. Null runs to the end of each episode.</summary>
    public int? RunLength { get; init; }

    /// <summary>Receives the name of a stage, and the share of it that is done.</summary>
    public Action<string, double>? Progress { get; init; }
}
