using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design;

/// <summary>Chooses what an automatic lifting leaves open, one thing at a time: dead times, pole, dictionary, learned observables.</summary>
internal sealed class ProcessSearch(LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation)
{
    public const int LongestDelay = 8;

    private const int LongestDeadTime = 100;

    public const int MostRows = 6000;

    /// <summary>A learned observable must lower an output's error by a tenth.</summary>
    private static readonly double CurveGain = -2 * Math.Log(0.9);

    private static readonly double[] Poles = [0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99];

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

    private readonly int[] _openDeadTimes = [.. lifting.Drivers().Index().Where(d => d.Item.DeadTime is null).Select(d => d.Index)];

    /// <summary>The dictionaries that the search tries.</summary>
    public static IEnumerable<ProcessDictionary> Dictionaries(int highestDegree) => AllDictionaries.Where(d => d.Degree <= highestDegree);

    /// <summary>The best candidate, then the best of each other dictionary at its window, in order of their scores.</summary>
    public IReadOnlyList<ProcessTrial> Run(ProcessWindow written)
    {
        progress?.Invoke("Looking for dead times");
        ProcessWindow window = FindDeadTimes(written);
        int reach = Math.Min(window.Signals.Max(s => s.DeadTime) + Math.Min(3, log.TypicalEpisode / 30), Math.Max(Longest(written), Reach()));
        ProcessTrials trials = Trials(reach, MostRows);
        ProcessTrial linear = Tuned(trials, trials.Run(window, ProcessDictionary.Linear), reach);
        progress?.Invoke("Choosing the dictionary");
        ProcessTrial best = Enriched(trials, linear, reach);
        if (lifting.Observables.Count == 0 && trials.Rows.Length >= 300)
        {
            progress?.Invoke("Looking for a curved sensor");
            ProcessTrial curved = WithCurves(trials, linear, reach);
            best = curved != linear && Enriched(trials, curved, reach) is var rich && rich.Score < best.Score - (CurveGain / 4 / window.Outputs)
                ? rich
                : best;
        }

        return [.. Allowed().Select(dictionary => trials.Run(best.Window, dictionary)).Where(t => double.IsFinite(t.Score)).OrderBy(t => t.Score)];
    }

    private static int Longest(ProcessWindow window) => window.Signals.Max(signal => signal.DeadTime);

    private static ProcessWindow With(ProcessWindow window, int signal, Func<WindowSignal, WindowSignal> change) =>
        window with { Signals = [.. window.Signals.Select((s, i) => i == signal ? change(s) : s)] };

    private int Reach() => Math.Min(LongestDeadTime, log.TypicalEpisode / 6);

    private IEnumerable<ProcessDictionary> Allowed() => Dictionaries(lifting.IsDegreeFixed ? lifting.Degree : int.MaxValue);

    private ProcessTrials Trials(int deadTime, int most) =>
        new(lifting, log, log.RequireRows(lifting, _delays, deadTime, lifting.Pole != 0, most), _delays, cancellation);

    /// <summary>A dead time that is too short costs only window entries, so the scan may step over the true one.</summary>
    private ProcessWindow FindDeadTimes(ProcessWindow window)
    {
        if (_openDeadTimes.Length == 0)
        {
            return window;
        }

        int reach = Math.Max(Longest(window), Reach());
        ProcessTrials trials = Trials(reach, MostRows / 2);
        List<int> ladder = [];
        for (int deadTime = 0; deadTime <= Reach(); deadTime += 1 + Math.Min(deadTime / 4, 5))
        {
            ladder.Add(deadTime);
        }

        return (lifting.Pole is { } pole ? [pole] : (double[])[0, 0.6, 0.9])
            .Select(a => Enumerable.Repeat(_openDeadTimes, Math.Min(_openDeadTimes.Length, 2)).SelectMany(pass => pass).Aggregate(
                trials.Run(window with { Pole = a }, ProcessDictionary.Linear),
                (best, signal) => ladder.Select(d => trials.Run(With(best.Window, signal, s => s with { DeadTime = d }), best.Dictionary)).Best()))
            .Select(best => Climbed(trials, best, reach, scansPoles: true))
            .Best().Window;
    }

    private ProcessTrial Tuned(ProcessTrials trials, ProcessTrial start, int reach) => Climbed(trials, start, reach, start.Dictionary.Degree == 1);

    /// <summary>Moves the pole and the dead times for as long as that helps. A large dictionary tries only the next poles.</summary>
    private ProcessTrial Climbed(ProcessTrials trials, ProcessTrial best, int reach, bool scansPoles)
    {
        for (ProcessTrial? before = null; best != before;)
        {
            ProcessWindow window = (before = best).Window;
            int at = Array.IndexOf(Poles, window.Pole);
            IEnumerable<ProcessWindow> moves =
                from signal in _openDeadTimes
                from step in scansPoles ? (int[])[-2, -1, 1, 2] : [-1, 1]
                let deadTime = window.Signals[signal].DeadTime + step
                where deadTime >= 0 && deadTime <= reach
                select With(window, signal, s => s with { DeadTime = deadTime });
            IEnumerable<double> poles = Poles.Where((_, i) => lifting.Pole is null && Math.Abs(i - at) <= (scansPoles ? Poles.Length : 2));
            best = moves.Concat(poles.Select(pole => window with { Pole = pole })).Select(w => trials.Run(w, before.Dictionary)).Prepend(before).Best();
        }

        return best;
    }

    private ProcessTrial Enriched(ProcessTrials trials, ProcessTrial best, int reach)
    {
        for (int round = 0; round < 2; round++)
        {
            ProcessWindow window = best.Window;
            best = Tuned(trials, Allowed().Select(dictionary => trials.Run(window, dictionary)).Prepend(best).Best(), reach);
        }

        return best;
    }

    private ProcessTrial WithCurves(ProcessTrials trials, ProcessTrial best, int reach)
    {
        for (int output = 0; output < best.Window.Outputs; output++)
        {
            int signal = best.Window.Drivers + output;
            ProcessTrial curved = best;
            for (int round = 0; round < 2 && log.Columns[signal].Distinct().Skip(CurveFit.Coefficients).Any(); round++)
            {
                OutputCurve curve = CurveFit.Run(trials.Filtered(curved.Window), output, trials.Rows, cancellation);
                ProcessTrial trial = trials.Run(With(curved.Window, signal, s => s with { Curve = curve }), curved.Dictionary);
                if (!curve.IsRising || !(trial.Score < curved.Score - (CurveGain / 4 / best.Window.Outputs)))
                {
                    break;
                }

                curved = Tuned(trials, trial, reach);
            }

            best = curved.Score < best.Score - (CurveGain / best.Window.Outputs) ? curved : best;
        }

        return best;
    }
}
