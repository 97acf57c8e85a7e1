using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// Chooses what an automatic lifting leaves open, one thing at a time: dead times, pole, dictionary, learned observables.
/// </summary>
internal sealed class ProcessSearch(LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation)
{
    public const int LongestDelay = 8;

    private static readonly double[] Poles = [0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99];

    /// <summary>A linear model cannot see when an input acts whose gain changes sign. This one can.</summary>
    private static readonly ProcessDictionary Bent = new(NonlinearIn.Signals, 2, 1);

    private static readonly ProcessDictionary[] AllDictionaries =
    [
        ProcessDictionary.Linear,
        .. from variables in (NonlinearIn[])[NonlinearIn.Outputs, NonlinearIn.Inputs, NonlinearIn.Signals]
           from size in ((int Degree, int Cross)[])[(2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (5, 0), (5, 2), (5, 4)]
           select new ProcessDictionary(variables, size.Degree, size.Cross),
    ];

    private readonly int[] _delays = lifting.FixesDelay()
        ? [lifting.WindowDelay()]
        : [.. Enumerable.Range(1, Math.Clamp(log.TypicalEpisode / 3, 1, LongestDelay))];

    private readonly Dictionary<(ProcessWindow, int), ProcessTrial> _curves = [];

    private readonly int[] _openDeadTimes = [.. lifting.Drivers().Index().Where(d => d.Item.DeadTime is null).Select(d => d.Index)];

    /// <summary>The dictionaries that the search tries.</summary>
    public static IEnumerable<ProcessDictionary> Dictionaries(int highestDegree) => AllDictionaries.Where(d => d.Degree <= highestDegree);

    /// <summary>The best few candidates, with and without curves, in order of their scores.</summary>
    public IReadOnlyList<ProcessTrial> Run(ProcessWindow written)
    {
        progress?.Invoke("Looking for dead times");
        (ProcessWindow window, ProcessWindow bent) = FindDeadTimes(written);
        int reach =
            Math.Min(Math.Max(Longest(window), Longest(bent)) + Math.Min(3, log.TypicalEpisode / 30), Math.Max(Longest(written), Reach()));
        ProcessTrials trials = Trials(reach, lifting.Pole == 0 ? 0 : Math.Max(window.Memory(), log.TypicalEpisode / 20), TrialRows);
        ProcessTrial linear = Tuned(trials, trials.Run(window, ProcessDictionary.Linear), reach);
        progress?.Invoke("Choosing the dictionary");
        ProcessTrial best = Enriched(trials, Allowed().Contains(Bent) ? new[] { linear, trials.Run(bent, Bent) }.Best() : linear, reach);
        List<ProcessTrial> finalists = [linear, .. Leading(trials, best)];
        if (lifting.Observables.Count == 0 && trials.Rows.Length >= CurveRows && linear.Score < 2 * Math.Log(CurveError))
        {
            progress?.Invoke("Looking for curved sensors and actuators");
            ProcessTrial curved = WithCurves(trials, linear, reach);
            if (curved.Window.Signals.Any(signal => signal.Curve is not null)
                && Enriched(trials, curved, reach) is var rich && rich.Score < best.Score - (CurveGain / 4 / window.Outputs))
            {
                finalists.AddRange(Leading(trials, rich));
            }
        }

        return [.. finalists.Distinct().OrderBy(trial => trial.Score)];
    }

    private static int Longest(ProcessWindow window) => window.Signals.Max(signal => signal.DeadTime);

    private static ProcessWindow With(ProcessWindow window, int signal, Func<WindowSignal, WindowSignal> change) =>
        window with { Signals = [.. window.Signals.Select((s, i) => i == signal ? change(s) : s)] };

    /// <summary>With many signals a stage takes long enough for each of its steps to be told of.</summary>
    private void Tell(string step)
    {
        if (log.Columns.Length > QuietSignals)
        {
            progress?.Invoke(step);
        }
    }

    private int Reach() => Math.Min(LongestScannedDeadTime, log.TypicalEpisode / SkippedShare);

    private IEnumerable<ProcessDictionary> Allowed() => Dictionaries(lifting.IsDegreeFixed ? lifting.Degree : int.MaxValue);

    /// <exception cref="KoopmanException">The rows are too few even for a linear model at the shortest delay.</exception>
    private ProcessTrials Trials(int deadTime, int memory, int most)
    {
        int[] rows = log.UsableRows(_delays[^1], deadTime, memory, most);
        ProcessLifting.RequireRows(rows.Length, (_delays[0] * log.Columns.Length) + lifting.Observables.Count + 1);
        return new(lifting, log, rows, _delays, cancellation);
    }

    /// <summary>The best windows for a linear model and for <see cref="Bent"/>.</summary>
    /// <remarks>A dead time that is too short costs only window entries, so the scan may step over the true one.</remarks>
    private (ProcessWindow Linear, ProcessWindow Bent) FindDeadTimes(ProcessWindow window)
    {
        int reach = Math.Max(Longest(window), _openDeadTimes.Length == 0 ? 0 : Reach());
        ProcessTrials trials = Trials(reach, lifting.Pole == 0 ? 0 : log.TypicalEpisode / 20, TrialRows / 2);
        List<int> ladder = [];
        for (int deadTime = 0; deadTime <= Reach(); deadTime += 1 + Math.Min(deadTime / 4, 5))
        {
            ladder.Add(deadTime);
        }

        ProcessTrial Scan(ProcessWindow from, int signal, ProcessDictionary dictionary)
        {
            Tell($"Looking for the dead time of {lifting.Drivers().ElementAt(signal).Name}");
            return ladder.Select(d => trials.Run(With(from, signal, s => s with { DeadTime = d }), dictionary)).Best();
        }

        IEnumerable<ProcessTrial> Scans(ProcessDictionary dictionary, double[] poles, int passes) =>
            from pole in lifting.Pole is { } written ? [written] : poles
            select Enumerable.Repeat(_openDeadTimes, passes).SelectMany(pass => pass).Aggregate(
                trials.Run(window with { Pole = pole }, dictionary),
                (best, signal) => Scan(best.Window, signal, dictionary));
        ProcessTrial linear = Scans(ProcessDictionary.Linear, [0, 0.6, 0.9], Math.Min(_openDeadTimes.Length, 2))
            .Select(best => Climbed(trials, best, reach, scansPoles: true))
            .Best();
        ProcessTrial bent = Scans(Bent, [0.4], window.Signals.Count <= 3 ? 1 : 0).Best();
        return (linear.Window, bent.Score < linear.Score ? bent.Window : linear.Window);
    }

    private ProcessTrial Tuned(ProcessTrials trials, ProcessTrial start, int reach) =>
        Climbed(trials, start, reach, start.Dictionary.Degree == 1);

    /// <summary>Moves the pole and the dead times for as long as that helps. A large dictionary tries only the next poles.</summary>
    private ProcessTrial Climbed(ProcessTrials trials, ProcessTrial best, int reach, bool scansPoles)
    {
        for (ProcessTrial? before = null; best != before;)
        {
            ProcessWindow window = (before = best).Window;
            Tell(Invariant($"Refining the window, at a score of {best.Score:F4}"));
            int at = Array.IndexOf(Poles, window.Pole);
            IEnumerable<ProcessWindow> moves =
                from signal in _openDeadTimes
                let now = window.Signals[signal].DeadTime
                from deadTime in scansPoles ? (int[])[now - 2, now - 1, now + 1, now + 2, now / 2, now / 8] : [now - 1, now + 1]
                where deadTime >= 0 && deadTime <= reach
                select With(window, signal, s => s with { DeadTime = deadTime });
            IEnumerable<double> poles = Poles.Where((_, i) => lifting.Pole is null && Math.Abs(i - at) <= (scansPoles ? Poles.Length : 2));
            best = moves.Concat(poles.Select(pole => window with { Pole = pole })).Select(w => trials.Run(w, before.Dictionary))
                .Prepend(before).Best();
        }

        return best;
    }

    /// <summary>The best dictionaries at a trial's window.</summary>
    private IEnumerable<ProcessTrial> Leading(ProcessTrials trials, ProcessTrial best) => Allowed()
        .Select(dictionary => trials.Run(best.Window, dictionary))
        .Where(trial => double.IsFinite(trial.Score))
        .OrderBy(trial => trial.Score)
        .Take(3);

    private ProcessTrial Enriched(ProcessTrials trials, ProcessTrial best, int reach)
    {
        for (int round = 0; round < 2; round++)
        {
            ProcessWindow window = best.Window;
            best = Tuned(trials, Allowed().Select(dictionary => trials.Run(window, dictionary)).Prepend(best).Best(), reach);
        }

        return best;
    }

    /// <summary>A curve hides part of what another would gain, so each is taken on trial for little, and judged among the others.</summary>
    private ProcessTrial WithCurves(ProcessTrials trials, ProcessTrial best, int reach)
    {
        ProcessWindow window = best.Window;
        int[] signals = [.. Enumerable.Range(0, window.Inputs).Concat(Enumerable.Range(window.Drivers, window.Outputs))
            .Where(signal => log.Columns[signal].Distinct().Skip(CurveFit.Coefficients).Any())];
        ProcessTrial Curved(int signal, int output)
        {
            Tell($"Looking for a curve of {lifting.Drivers().Concat(lifting.Outputs).ElementAt(signal).Name}");
            OutputCurve curve = CurveFit.Run(trials.Filtered(best.Window), signal, output, trials.Rows, cancellation);
            return curve.IsRising ? trials.Run(With(best.Window, signal, s => s with { Curve = curve }), best.Dictionary) : best;
        }

        ProcessTrial? before = null;
        for (int round = 0; round < CurveRounds && best != before; round++)
        {
            before = best;
            foreach (int signal in round == 0 ? signals.OrderBy(signal => Learned(signal).Score).ToArray() : signals)
            {
                double gain = CurveGain / window.Outputs / 10;
                best = Learned(signal) is var trial && trial.Score < best.Score - gain ? Tuned(trials, trial, reach) : best;
            }
        }

        foreach (int signal in signals.Where(signal => best.Window.Signals[signal].Curve is not null))
        {
            ProcessTrial without = trials.Run(With(best.Window, signal, s => s with { Curve = null }), best.Dictionary);
            best = without.Score < best.Score + (CurveGain / 2 / window.Outputs) ? without : best;
        }

        return best;

        // An input's curve is learned from whichever output shows it best.
        ProcessTrial Learned(int signal) =>
            _curves.TryGetValue((best.Window, signal), out ProcessTrial? known) ? known : _curves[(best.Window, signal)] =
                Enumerable.Range(0, window.Outputs).Where(output => signal < window.Inputs || signal == window.Drivers + output)
                    .Select(output => Curved(signal, output)).Best();
    }
}
