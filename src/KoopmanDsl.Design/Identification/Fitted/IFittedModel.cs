using KoopmanDsl.Optimization.Sdp.InteriorPoint;

namespace KoopmanDsl.Design;

/// <summary>A term of one output's equation, and the RMS of what it adds over some samples.</summary>
internal sealed record NamedTerm(string Name, double Coefficient, double Effect);

/// <summary>What a report shows of a model, whichever method made it. Every value is a deviation from the operating point.</summary>
internal interface IFittedModel
{
    /// <summary>The unit of <see cref="Residual"/>, or null where the model has no bound on it.</summary>
    string? ResidualUnit { get; }

    double[] Predict(double[] window, double[] input);

    /// <summary>The size of a sample's residual, and the most that the design's assumption allows.</summary>
    (double Size, double Bound) Residual(Sample sample);

    IEnumerable<NamedTerm> Terms(int output, IReadOnlyList<Sample> samples);
}
