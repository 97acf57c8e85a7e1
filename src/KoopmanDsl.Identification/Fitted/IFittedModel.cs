namespace KoopmanDsl.Identification.Fitted;

/// <summary>A term of one output's equation, and the RMS of what it adds over some samples.</summary>
internal sealed record NamedTerm(string Name, double Coefficient, double Effect);

/// <summary>What a design assumes of its model's error.</summary>
/// <param name="Unit">That of both numbers.</param>
/// <param name="At">The size of a sample's residual, and the most that the assumption allows.</param>
internal sealed record ResidualLimit(string Unit, Func<Sample, (double Size, double Bound)> At);

/// <summary>Predicts a sample's outputs and moves on. The model then remembers the measured ones, or if they are null, its own.</summary>
internal delegate double[] ModelStep(double[] input, double[]? measured);

/// <summary>What a report shows of a model, whichever method made it. Every value is a deviation from the operating point.</summary>
internal interface IFittedModel
{
    /// <summary>How many measured samples it must follow before it predicts. It is 0 where a window holds all that it remembers.</summary>
    int Warmup { get; }

    /// <summary>Null where no design bounds the residual.</summary>
    ResidualLimit? Limit { get; }

    /// <summary>Starts a run at the window of a <see cref="Sample"/>.</summary>
    ModelStep Start(double[] window);

    IEnumerable<NamedTerm> Terms(int output, Excerpt data);
}
