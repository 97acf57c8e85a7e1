namespace KoopmanDsl.Identification.Fitted;

/// <summary>A term of one output's equation, and the RMS of what it adds over some samples.</summary>
internal sealed record NamedTerm(string Name, double Coefficient, double Effect);

/// <summary>What a design assumes of its model's error.</summary>
/// <param name="Unit">That of both numbers.</param>
/// <param name="At">The size of a sample's residual, and the most that the assumption allows.</param>
internal sealed record ResidualLimit(string Unit, Func<Sample, (double Size, double Bound)> At);

/// <summary>Predicts each <see cref="Sample"/> of an episode in turn: from its measured past, or freely from its own.</summary>
internal delegate void ModelRun(ReadOnlySpan<double> window, ReadOnlySpan<double> input, bool isFree, Span<double> predicted);

/// <summary>A plant that a lifting or a design was made for, beside its data. Samples are deviations from the operating point.</summary>
internal interface IFittedModel : IPlant
{
    /// <summary>How many measured samples it must follow before it predicts. It is 0 where a window holds all that it remembers.</summary>
    int Warmup => 0;

    /// <summary>Null where no design bounds the residual.</summary>
    ResidualLimit? Limit => null;

    ModelRun Start();

    IEnumerable<NamedTerm> Terms(int output, Excerpt data);
}
