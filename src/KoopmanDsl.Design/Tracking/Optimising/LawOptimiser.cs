using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Optimises every gain of a proven law, from that law and from the best PID, and proves the result over the same box.</summary>
/// <param name="testbed">The law, and the plants that it is proven for. It has the PID's filter.</param>
/// <param name="pid">The best PID, if there is one.</param>
internal sealed class LawOptimiser(Testbed testbed, TunedPid? pid)
{
    /// <summary>The known law, unless a better one is proven.</summary>
    public ProvenLaw Run()
    {
        ProvenLaw known = testbed.KnownLaw;
        Search? best = From(testbed.Known);

        // A scheduled law is dear, and far from any constant PID. It starts from the PID only where it would lose to it.
        if (pid is not null && (known.Law.Schedule.Count == 0 || !(best?.Law.Cost < pid.Candidate.Cost)))
        {
            best = ((Search?[])[best, From(_ => pid.Law)]).OfType<Search>().MinBy(search => search.Law.Cost);
        }

        IEnumerable<ProvenLaw?> proven = best is null ? [] : ChangeShares.Select(share => Prove(best, share));
        return proven.FirstOrDefault(law => law is not null && (law.IsFastEnough || law.RateMargin >= known.RateMargin)) ?? known;
    }

    private Search? From(Func<double[], Matrix<double>> start)
    {
        var family = LawFamily.Around(start, testbed.Problem.Increments, testbed.Set.Grid);
        var optimiser = new GainOptimiser(testbed.Problem, testbed.Rough, family);
        return optimiser.Affordable >= FewIterations && optimiser.Score(new double[optimiser.Size]) is { } first
            ? new(family, optimiser.Improve(first, Iterations))
            : null;
    }

    /// <summary>Judges a share of the search's change between its points and frequencies, and proves it. Null if either fails.</summary>
    private ProvenLaw? Prove(Search search, double share)
    {
        var optimiser = new GainOptimiser(testbed.Problem, testbed.Fine, search.Family);
        Candidate? law = optimiser.Score([.. search.Law.Parameters.Select(value => share * value)]);
        if (law is null || optimiser.Mend(law) is not { Breach: < WorstBreach } found)
        {
            return null;
        }

        LoopFigures[] figures = [.. found.Scores.Select(score => score.Loop.Figures)];
        return new LawProver(testbed.Problem, testbed.Set, Schedule(found), figures).Replace(testbed.KnownLaw);
    }

    /// <summary>The family's K and F are polynomials, which a fit without tolerance recovers.</summary>
    private GainSchedule Schedule(Candidate found)
    {
        MatrixFit Fit(IEnumerable<Matrix<double>> values, double tolerance) => MatrixFit.Of(testbed.FineGrid, [.. values], tolerance);
        LocalLaw[] laws = [.. found.Scores.Select(score => score.Law)];
        IEnumerable<Matrix<double>> gains = laws.Select(law => law.Gains);
        if (testbed.Problem.Window.Disturbances > 0)
        {
            MatrixFit changes = Fit(
                testbed.Fine.Select((point, k) => DisturbanceGains.Change(testbed, point, found.Scores[k])), LawThresholds.FeedforwardFit);
            gains = gains.Zip(testbed.Fine, (feedback, point) => feedback + changes.At(point.Point));
        }

        return new(
            Fit(gains, ExactFit),
            Fit(laws.Select(law => law.Feedforward), ExactFit),
            Fit(laws.Select(law => law.Conditioning), LawThresholds.ConditioningFit));
    }

    private sealed record Search(LawFamily Family, Candidate Law);
}
