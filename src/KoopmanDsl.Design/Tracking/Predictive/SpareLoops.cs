using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Adds to a proven law the slow loops that bring spare inputs to where they are preferred, and proves the whole again.</summary>
/// <remarks>
/// At rest, the sum of the squared distances from the preferred values, each in its range, is the least that holds the set points.
/// </remarks>
internal static class SpareLoops
{
    /// <param name="problem">The design.</param>
    /// <param name="proven">The law.</param>
    /// <param name="samples">The time in which the loop settles, and its inputs cross their ranges.</param>
    /// <exception cref="KoopmanException">No preference can be met, or no proof was found.</exception>
    public static ProvenLaw Add(TrackingProblem problem, ProvenLaw proven, double samples)
    {
        (TrackingLaw law, IReadOnlyList<Signal> inputs) = (proven.Law, problem.Spec.Lifting.Inputs);
        LinearLoop loop = new(law, proven.Proof, [.. law.Schedule.Select(s => s.Centre)]);
        Matrix<double> preferred = Linear.Diagonal(inputs.Select((input, i) => input.Prefer is null ? 0 : 1 / loop.HalfRanges[i]));
        var ways = RestDirections.Of(loop);
        Svd<double> reach = preferred.By(ways.Inputs).Svd();
        int count = reach.S.Count(size => size > LeastFreedom);
        if (count == 0)
        {
            throw new KoopmanException(
                Fault.Infeasible,
                $"The set points leave '{inputs.First(input => input.Prefer is not null).Name}' no freedom: on the model, no other input "
                + "can do its work. Remove Prefer (--prefer in the tool), or give it to an input that another can stand in for.");
        }

        Matrix<double> weights = reach.U.SubMatrix(0, inputs.Count, 0, count).Transpose().By(preferred);
        weights.CoerceZero(Ridge);
        ways = ways.Mixed(Matrix<double>.Build.Dense(reach.VT.RowCount, count, (way, j) => reach.VT[j, way] / reach.S[j]));
        double[] wished = [.. inputs.Select((input, i) => law.Window.Signals[i].ToWindow(input.Prefer ?? input.Nominal))];
        foreach (double pace in Enumerable.Range(0, SpareTrials).Select(trial => SparePace / samples / Math.Pow(SpareSlowing, trial)))
        {
            Polynomial Gain(int input, int j) => pace
                * (Polynomial.Sum(law.Gains[input].Select((gain, state) => ways.States[state, j] * gain)) - Polynomial.Constant(
                    ways.Inputs[input, j]));
            SpareInputs spare = new(
                weights.ToRowArrays(),
                weights.ToRowArrays().Times(wished),
                [.. inputs.Select((_, input) => Enumerable.Range(0, count).Select(j => Gain(input, j)).ToArray())]);
            if (Prove(problem, proven, spare) is { } whole)
            {
                return whole;
            }
        }

        throw new KoopmanException(
            Fault.Undecided,
            "No proof was found for the loop once its spare inputs move to where they are preferred: the data do not tell the inputs' "
            + $"effects apart well enough. {TrackingFindings.RecordMore} Or remove Prefer (--prefer in the tool).");
    }

    private static ProvenLaw? Prove(TrackingProblem problem, ProvenLaw proven, SpareInputs spare)
    {
        (SlopeSet set, problem) = (proven.Proof.Assumption(), problem.For(proven.Law.Window));
        LoopFigures[] figures =
            [.. set.Grid.Points.Select(at => new LoopAssessment(problem, problem.Spectrum, set, at).Of(proven.Schedule.Gains.At(at)))];
        return new LawProver(problem, set, proven.Schedule, figures) { Spare = spare }.Replace(proven) is { } whole
            ? whole with { IsSlowed = proven.IsSlowed }
            : null;
    }
}
