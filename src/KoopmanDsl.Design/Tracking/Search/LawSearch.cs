using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Chooses the scheduling variables and their box. It takes the first law that gives up nothing, or else the best.</summary>
/// <param name="problem">The design.</param>
/// <param name="nominal">The slopes from which laws are made.</param>
/// <param name="best">The slopes for which they are proven.</param>
/// <param name="progress">Is told of each attempt.</param>
/// <param name="budget">The most <see cref="TrackingProblem.Effort"/> that is spent on finding a first law.</param>
internal sealed class LawSearch(TrackingProblem problem, SlopeEvidence nominal, SlopeEvidence best, Action<string>? progress, double budget)
{
    private ProvenLaw? _chosen;
    private double _spent;

    /// <summary>Whether the slopes are those of a better model than the lifting's.</summary>
    public bool HasRival => nominal != best;

    /// <summary>The entry along which the plant's gain changes sign, if the log shows that.</summary>
    public int? Reversal { get; private set; }

    /// <summary>Whether any law was robust enough at any point.</summary>
    public bool HasTuned { get; private set; }

    /// <inheritdoc cref="ScheduleTuner.IsTooSlow"/>
    public bool IsTooSlow { get; private set; }

    public ProvenLaw? Run()
    {
        foreach (ProvenLaw law in Schedules().SelectMany(Laws))
        {
            _chosen = _chosen is null || law.Cost < _chosen.Cost ? law : _chosen;
            if (_chosen.IsSatisfactory)
            {
                break;
            }
        }

        return _chosen;
    }

    /// <summary>
    /// The entries to schedule on, the likeliest first. An output is preferred: it moves slowly, and is what a set point is.
    /// </summary>
    private IEnumerable<int[]> Schedules()
    {
        ProcessWindow window = problem.Window;
        int[] signals = [.. Enumerable.Range(0, window.Signals.Count).Where(s => problem.Windows.Varies(window.Entry(s, 0)))];
        int[] Entries(IEnumerable<int> chosen) => [.. chosen.Select(signal => window.Entry(signal, 0))];
        if (best.IsLinear)
        {
            // A curved sensor makes the noise differ from level to level, if nothing else does.
            return Entries(signals.Where(s => s >= window.Drivers && window.Signals[s].Curve is not null)) is [var curved]
                ? [[curved], []]
                : [[]];
        }

        (int[] Entries, double Unexplained) Best(IEnumerable<int[]> choices) => choices
            .Select(chosen => (Entries(chosen), best.Unexplained(Entries(chosen)) + (InputHandicap * chosen.Count(s => s < window.Inputs))))
            .DefaultIfEmpty(([], double.PositiveInfinity))
            .MinBy(choice => choice.Item2);
        (int[] Entries, double Unexplained) single = Best(signals.Select(s => (int[])[s]));
        (int[] Entries, double Unexplained) output = Best(signals.Where(s => s >= window.Drivers).Select(s => (int[])[s]));
        (int[] Entries, double Unexplained) pair = Best(from a in signals from b in signals where a < b select (int[])[a, b]);
        return new[] { single.Entries, output.Entries, [], pair.Entries }.DistinctBy(entries => string.Join(' ', entries));
    }

    /// <summary>The laws that are proven over ever smaller boxes.</summary>
    private IEnumerable<ProvenLaw> Laws(int[] entries)
    {
        ScheduleGrid? grid = Grid(entries, problem.Windows.Range);
        int? reversal = Reversal is { } known && entries.Contains(known) ? known : null;
        for (int box = 0, trim = 0; box < MostBoxes && grid is not null && IsWorthTrying(grid) && best.Over(grid) is { } set; box++)
        {
            _spent += problem.Effort(grid);
            progress?.Invoke(box == 0 ? "Tuning and proving the law" : "Trying a narrower range");
            var attempt = new ScheduleAttempt(problem, HasRival ? nominal.Over(grid)! : set, set);
            IsTooSlow |= attempt.Tuner.IsTooSlow;
            HasTuned |= attempt.Tuner.Tunings.Any(tuning => tuning is not null);
            reversal ??= attempt.Reversal;
            Reversal ??= reversal;
            if (attempt.BetterBox() is { } better)
            {
                grid = better.Length == 0 ? null : Grid(entries, entry => better[Array.IndexOf(entries, entry)]);
                continue;
            }

            if (attempt.Prove(reversal) is { } law)
            {
                yield return law;
                if (law.IsFastEnough)
                {
                    yield break;
                }
            }

            // The ends of a range are where the data are fewest and the slopes wildest.
            double[][] inside = [.. problem.Windows.Inside(grid).Select(sample => sample.Window)];
            grid = entries.Length == 0 || trim == Trims.Count || inside.Length == 0
                ? null
                : Grid(entries, entry => LoggedWindows.Range(inside.Select(window => window[entry]), Trims[trim]));
            trim++;
        }
    }

    /// <summary>Not if it leaves out so much more of the log than the law in hand that it could not make up for it.</summary>
    private bool IsWorthTrying(ScheduleGrid grid)
    {
        bool isAffordable = _spent + problem.Effort(grid) <= (_chosen is null ? budget : EffortToImprove);
        double leastCoverage = _chosen is null ? 0 : _chosen.Coverage * (_chosen.IsCautious ? CautiousCoverage : GoodCoverage);
        bool coversEnough = problem.Windows.Inside(grid).Count() >= leastCoverage * problem.Windows.All.Count;
        return grid.Axes.Count == 0 || _spent == 0 || (isAffordable && coversEnough);
    }

    private static ScheduleGrid Grid(int[] entries, Func<int, (double Low, double High)> range) =>
        new([.. entries.Select(entry => GridAxis.Over(entry, range(entry).Low, range(entry).High, entries.Length == 1 ? 8 : 3))]);
}
