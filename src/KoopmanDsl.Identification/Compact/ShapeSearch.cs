using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Fits one output with each shape, start and actuator that has a chance.</summary>
/// <param name="whole">The log.</param>
/// <param name="output">The output.</param>
/// <param name="lags">A lag for each path, in free run.</param>
/// <param name="onPath">Is told of each path that is begun, and may cancel.</param>
internal sealed class ShapeSearch(ProcessLog whole, int output, Estimate lags, Action<int> onPath)
{
    private readonly BlockedLog _log = lags.Log;
    private readonly List<Estimate> _fitted = [];

    private Estimate Best => _fitted.MinBy(estimate => estimate.Score)!;

    /// <summary>All that were fitted, the best first.</summary>
    public IReadOnlyList<Estimate> Run()
    {
        StartKind open = LagScan.OpenStart(_log.Log, _log.Window);
        StartKind[] starts = lags.Hypothesis.IsStepTest
            ? [StartKind.Rest, StartKind.Drifting]
            : [.. Enum.GetValues<StartKind>().Where(start => start != StartKind.UnknownInput || start == open)];
        Estimate[] seeds = [.. starts.Intersect([StartKind.Rest, open]).Select(Lags).OrderBy(seed => seed.Score)];

        // A load that wanders far makes a plant seem slower in free run than it is.
        if (LagScan.InBlocks(whole, seeds[0], output) is var finer && FinerBlocks * finer.Log.RowsPerBlock <= _log.RowsPerBlock)
        {
            return new ShapeSearch(whole, output, finer, onPath).Run();
        }

        foreach (Estimate seed in seeds.Take(_log.Window.Drivers > FewPaths ? 1 : seeds.Length))
        {
            Keep(Enumerable.Range(0, _log.Window.Drivers).Aggregate(Keep(Pruned(seed)), Shaped));
        }

        // A weak path can hide behind the misfit of a strong one's lag, and shows once that has its shape.
        for (int path = 0; path < _log.Window.Drivers && (path < _log.Window.Inputs || _log.Window.Drivers <= FewPaths); path++)
        {
            if (_log.Window.Drivers > 1 && _log.Ranges[path].Low < _log.Ranges[path].High)
            {
                Shaped(Keep(LagScan.Rescan(Best, path).Refined(path)), path);
            }
        }

        // A slow mode or a lead may be standing in for a start or a drift, so the best shape with neither is tried with those too.
        Estimate plain = _fitted.Where(fit => !fit.Hypothesis.Paths.Any(path => path.IsSlowToSettle(_log))).MinBy(fit => fit.Score)!;
        foreach (Estimate leader in Leaders().Union([plain]))
        {
            foreach (StartKind start in starts)
            {
                _ = start == leader.Hypothesis.Start ? leader : Keep(leader.For(leader.Hypothesis with { Start = start }).Refined());
            }
        }

        // An actuator's curve is part of the window, which all outputs share.
        for (int input = 0; input < _log.Window.Inputs && _log.Window.Outputs == 1; input++)
        {
            TryActuators(input);
        }

        Keep(Pruned(Best.Refined()));
        return [.. _fitted.OrderBy(estimate => estimate.Score).DistinctBy(Structure)];
    }

    private static (StartKind, string) Structure(Estimate estimate) => (
        estimate.Hypothesis.Start,
        string.Concat(estimate.Hypothesis.Paths.Select(path => (path.Shape, path.Actuator, path.Lead > 0, path.LagShare > 1))));

    private Estimate Keep(Estimate estimate)
    {
        _fitted.Add(estimate);
        return estimate;
    }

    private Estimate[] Leaders() =>
        [.. _fitted.OrderBy(estimate => estimate.Score).DistinctBy(Structure).Take(_log.Window.Drivers > FewPaths ? 1 : 2)];

    /// <summary>The lags in free run may be those of the load, so a few paths are scanned for again with the load taken out.</summary>
    private Estimate Lags(StartKind start)
    {
        Estimate refined = lags.For(lags.Hypothesis with { Start = start }).Refined();
        if (_log.Window.Drivers > FewPaths)
        {
            return refined;
        }

        Hypothesis loaded = refined.Hypothesis.WithCorner(Math.Max(refined.Hypothesis.Corner / 2, ScannedCorner), _log);
        Estimate scanned = LagScan.Scan(lags.Target, loaded, onPath);
        return new[] { refined, scanned.Refined() }.MinBy(estimate => estimate.Score)!;
    }

    /// <summary>Drops the paths that do not pay for their parameters, but for the input that moves the output most.</summary>
    private Estimate Pruned(Estimate all)
    {
        int main = all.MainInput;
        foreach (int path in Enumerable.Range(0, _log.Window.Drivers).Where(path => path != main).OrderBy(all.Significance).ToArray())
        {
            Estimate without = all.For(all.Hypothesis.With(path, PathGuess.None));
            all = without.Score < all.Score ? without : all;
        }

        return all;
    }

    /// <summary>Tries the other shapes of one path, each from where its lag or its pair was found.</summary>
    private Estimate Shaped(Estimate from, int path)
    {
        PathGuess lag = from.Hypothesis.Paths[path];
        if (lag.Shape == Shape.None)
        {
            return from;
        }

        onPath(path);
        (List<Estimate> found, var guesses) = ([from], new FirstGuesses(_log, lag));
        Estimate With(PathGuess guess) => from.For(from.Hypothesis.With(path, guess));
        PathGuess Fit(params IEnumerable<PathGuess> starts)
        {
            found.Add(Keep(starts.Select(guess => With(guess).Refined(path)).MinBy(estimate => estimate.Score)!));
            return found[^1].Hypothesis.Paths[path];
        }

        PathGuess pair = Fit(guesses.TwoLags, guesses.Ringing);
        if (path < _log.Window.Inputs)
        {
            PathGuess inverse = Fit(guesses.Inverse(pair));
            Fit(guesses.DoubleLag);
            Fit(guesses.Lead(pair));
            Fit(guesses.WithLag(pair));
            Fit(guesses.WithLag(inverse), guesses.WithLagAndLead(pair));
            Fit(guesses.SlowModes(pair).OrderBy(guess => With(guess).Deviance).DistinctBy(guess => guess.LagShare > 1));
        }

        return found.MinBy(estimate => estimate.Score)!;
    }

    private void TryActuators(int input)
    {
        (ActuatorKind Kind, double Setting)[] actuators =
            [(ActuatorKind.Bent, 0), (ActuatorKind.ClippedAbove, FirstClip), (ActuatorKind.ClippedBelow, -FirstClip)];
        if (!_log.Log.Columns[input].Distinct().Skip(2).Any())
        {
            return;
        }

        onPath(input);
        foreach (Estimate leader in Leaders().Where(leader => leader.Hypothesis.Paths[input].Shape != Shape.None))
        {
            foreach ((ActuatorKind kind, double setting) in actuators)
            {
                PathGuess guess = leader.Hypothesis.Paths[input] with { Actuator = kind, Setting = setting };
                Keep(leader.For(leader.Hypothesis.With(input, guess)).Refined(input));

                // A command that comes back from beyond a clip looks like a long dead time, and then the start must be wrong too.
                if (kind != ActuatorKind.Bent && leader.Hypothesis is { Start: not StartKind.Rest, IsStepTest: false })
                {
                    Hypothesis prompt = leader.Hypothesis.With(input, guess with { DeadTime = guess.DeadTime / 8 });
                    Keep(leader.For(prompt with { Start = LagScan.OpenStart(_log.Log, _log.Window) }).Refined(input));
                }
            }
        }
    }
}
