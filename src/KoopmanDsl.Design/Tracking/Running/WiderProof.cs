using KoopmanDsl.Design.Running;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Proves a stored law again, for more plants than it was designed for.</summary>
/// <remarks>A log often pins a model down to a few per cent, and the stored set is no wider, although the law bears far more.</remarks>
internal static class WiderProof
{
    /// <summary>Guesses at the gain round the wider set, by which the search shares out its room. A wrong one only loses a proof.</summary>
    private static readonly double[] Robustnesses = [0.7, 0.95];

    public static ProofCover Of(TrackingLaw law, TrackingProof stored, SlopeSet wider, CancellationToken cancellation)
    {
        var increments = new Increments(law.Window, [.. law.Tracked.Select(tracked => tracked.Output)]);
        MatrixFit gains = Gains(law, stored.Grid);
        TrackingProof? held = Robustnesses
            .Select(guess => new ProofSearch(
                increments, stored.Spans, wider, gains, law.Spare, guess, cancellation.ThrowIfCancellationRequested))
            .SelectMany(search => search.Run(stored.Reach))
            .FirstOrDefault(proof => LawProver.Holds(AtRateOf(proof, law), proof, cancellation));
        return held is null ? ProofCover.Outside : held.Reach < stored.Reach ? ProofCover.WidenedSlowly : ProofCover.Widened;
    }

    private static MatrixFit Gains(TrackingLaw law, ScheduleGrid grid)
    {
        int rows = law.Gains.Count, degree = law.Gains.Max(row => row.Max(gain => gain.Degree));
        IReadOnlyList<Monomial> monomials = Monomial.All(grid.Axes.Count, 0, degree);
        Matrix<double> coefficients = Matrix<double>.Build.Dense(
            monomials.Count, rows * law.States, (term, entry) => law.Gains[entry % rows][entry / rows][monomials[term]]);
        return new(rows, new(grid, monomials, coefficients));
    }

    private static TrackingLaw AtRateOf(TrackingProof proof, TrackingLaw law) => law with
    {
        Schedule = [.. law.Schedule.Zip(proof.Grid.Axes, (variable, axis) => variable with { Rate = proof.Reach * axis.Step })],
    };
}
