using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>What one output's readings leave open: the parameters of the best shape, and other shapes and starts.</summary>
/// <param name="ranked">The fits, the best first.</param>
internal sealed class Doubt(IReadOnlyList<Estimate> ranked)
{
    private readonly Estimate _best = ranked[0];

    private readonly Estimate[] _others =
        [.. ranked.Skip(1).TakeWhile(other => other.Score < ranked[0].Score + AboutAsGood).Take(MostOtherShapes)];

    private int Inputs => _best.Log.Window.Inputs;

    /// <summary>The best fit, then the plants at the edge of what the data allow.</summary>
    public IEnumerable<ResponsePath[]> Plants() =>
        _others.Where(other => !TurnsRoundLate(other)).Prepend(_best).Concat(NoEffect()).Select(other => other.Paths)
            .Concat(OtherGains()).Concat(UnseenBends()).Concat(OtherTimes()).Take(CompactResponse.MostPlants);

    /// <summary>An input whose effect depends on which start is taken, where none was declared.</summary>
    public int? DoubtfulInput() => Enumerable.Range(0, Inputs)
        .Where(input => !_best.Log.Log.KnowsBefore(input) && _best.Gains[input] != 0)
        .Where(input => OtherStarts(input).Any(other => Disagrees(other, input)))
        .Select(input => (int?)input)
        .FirstOrDefault();

    /// <summary>Whether a model in which the main input's effect turns round fits better, though not by enough for its price.</summary>
    /// <remarks>A load can mimic such a slow mode, and the loop would not survive it.</remarks>
    public bool MayReverse() => _others.Any(TurnsRoundLate) || HidesReversal() || (_best.MainInput is var input
        && ranked.Any(other => other.Gains[input] * _best.Gains[input] < 0 && other.Deviance < _best.Deviance - ReversalHinted));

    /// <summary>Whether a slow mode that outweighs the best shape would fit better. No shape has one beside a zero or a third lag.</summary>
    private bool HidesReversal()
    {
        (int input, double gain) = (_best.MainInput, _best.Gains[_best.MainInput]);
        PathGuess path = _best.Hypothesis.Paths[input];
        return gain != 0 && SlowFactors.Select(factor => factor * (path.Path.Slowest + path.DeadTime))
            .Where(lag => lag < _best.Log.Longest)
            .Select(lag => _best.Beside(input, lag))
            .Any(mode => mode.Gain / gain < -1 && mode.Fall > ReversalHinted);
    }

    /// <summary>The fits with another start that are about as good.</summary>
    /// <remarks>
    /// A step in the log has the first claim on a response only if the plant was seen to rest before it, or its input was off.
    /// Otherwise the response may as well be to a step at the first row, behind a dead time that is longer by the time between them.
    /// </remarks>
    private IEnumerable<Estimate> OtherStarts(int input)
    {
        IEnumerable<Estimate> others = _others.Where(other => other.Hypothesis.Start != _best.Hypothesis.Start);
        if (_best.Hypothesis.Start == StartKind.UnknownInput || StepClaim.HasRested(_best, input))
        {
            return others;
        }

        PathGuess guess = _best.Hypothesis.Paths[input];
        guess = guess with { DeadTime = guess.DeadTime + ((double)StepClaim.FirstHold(_best.Log.Log, input) / _best.Log.RowsPerBlock) };
        Estimate earlier = _best.For(_best.Hypothesis.With(input, guess) with { Start = StartKind.UnknownInput });
        return earlier.Deviance < _best.Deviance + AboutAsGood ? others.Append(earlier) : others;
    }

    /// <summary>Whether a fit makes the same main move, and only then goes the other way. No law covers that, so it is warned of.</summary>
    private bool TurnsRoundLate(Estimate other) =>
        _best.MainInput is var input && other.Gains[input] * _best.Gains[input] < 0 && !Disagrees(other, input);

    /// <summary>The static gain of a slow plant is never known, so they are compared where the best has made its main move.</summary>
    private bool Disagrees(Estimate other, int input)
    {
        (ResponsePath own, ResponsePath rival) = (_best.Paths[input], other.Paths[input]);
        double rise = Math.Min(2 * own.Slowest, LongestShown * _best.Log.Log.TypicalEpisode);
        int time = 1 + (int)(Math.Max(own.DeadTime, rival.DeadTime) + rise);
        double ratio = rival.Gain * new SampledPath(rival).StepResponse(time) / (own.Gain * new SampledPath(own).StepResponse(time));
        return rival.Gain != 0 && ratio is not (> 1 / GainsDisagree and < GainsDisagree);
    }

    /// <summary>The plant that no input moves, if that is likelier. Among so many lags and dead times, one fits any noise.</summary>
    private IEnumerable<Estimate> NoEffect() =>
        _best.For(_best.Hypothesis.With(_best.MainInput, PathGuess.None)) is var without && without.Score < _best.Score ? [without] : [];

    /// <summary>Each commanded gain at both ends of its range, with the best times.</summary>
    private IEnumerable<ResponsePath[]> OtherGains()
    {
        int[] present = [.. Enumerable.Range(0, _best.Gains.Length).Where(path => _best.Hypothesis.Paths[path].Shape != Shape.None)];
        Matrix<double> covariance = _best.Variance * Estimate.Gram(_best.Columns).Inverted();
        return from i in Enumerable.Range(0, present.Count(path => path < Inputs))
               from side in (int[])[1, -1]
               let step = side * Math.Sqrt(Edge / covariance[i, i]) * covariance.Column(i)
               select _best.Paths
                   .Select((path, p) => Array.IndexOf(present, p) is >= 0 and int j ? path with { Gain = path.Gain + step[j] } : path)
                   .ToArray();
    }

    /// <summary>A log of two levels shows an actuator's mean slope between them, and not that where the loop will work.</summary>
    private IEnumerable<ResponsePath[]> UnseenBends() =>
        from input in Enumerable.Range(0, Inputs)
        where _best.Gains[input] != 0 && !_best.Log.Log.Columns[input].Distinct().Skip(2).Any()
        from factor in (double[])[1 + UnseenBend, 1 - UnseenBend]
        select _best.Paths.Select((path, p) => p == input ? path with { Gain = factor * path.Gain } : path).ToArray();

    /// <summary>Each time of a commanded path at both ends of its range, with the others as they then fit best.</summary>
    private IEnumerable<ResponsePath[]> OtherTimes()
    {
        (int Path, int Index)[] parameters = [.. _best.Hypothesis.Parameters().Where(parameter => parameter.Path < Inputs)];
        Matrix<double> information = Descent.Linearised(_best, parameters).Normal;
        Matrix<double> covariance = (information + (Linear.Identity(parameters.Length) / (LoosestParameter * LoosestParameter))).Inverted();
        return from i in Enumerable.Range(0, parameters.Length)
               from side in (int[])[1, -1]
               let step = side * Math.Sqrt(Edge / covariance[i, i]) * covariance.Column(i)
               where step.All(double.IsFinite)
               select Furthest(parameters, [.. step], i).Paths;
    }

    /// <summary>The likelihood's valleys bend, so a step along one is corrected, and halved until it is no further than the edge.</summary>
    private Estimate Furthest((int Path, int Index)[] parameters, double[] step, int held)
    {
        const int Halvings = 4;
        (int Path, int Index)[] others = [.. parameters.Where((parameter, i) => i != held && parameter.Path == parameters[held].Path)];
        (Estimate inside, double share) = (_best, 1);
        for (int halving = 1; halving <= Halvings && share <= 1; halving++)
        {
            Estimate trial = _best.For(_best.Hypothesis.Moved(parameters, step, share, _best.Log));
            trial = IsInside(trial) ? trial : trial.Descended(others, 2);
            inside = IsInside(trial) ? trial : inside;
            share += Math.ScaleB(IsInside(trial) ? 1 : -1, -halving);
        }

        return inside;
    }

    private bool IsInside(Estimate trial) => trial.Deviance < _best.Deviance + Edge + EdgeSlack;
}
