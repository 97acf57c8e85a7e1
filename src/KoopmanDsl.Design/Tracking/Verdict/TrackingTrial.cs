using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Simulation;
using static KoopmanDsl.Simulation.TrialThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Closes a tracking loop on rivals, and holds it to its promise: each set point that the inputs can hold is stable.</summary>
/// <param name="examination">The data, with their rivals.</param>
/// <param name="law">The law, for its limits and its set points.</param>
/// <param name="controller">Runs it.</param>
/// <param name="settlingTime">Of the loop on its own model, in samples.</param>
internal sealed class TrackingTrial(Examination examination, TrackingLaw law, TrackingController controller, double settlingTime)
{
    /// <summary>Where the set points lie among those of the data in the certified range.</summary>
    private static readonly double[] Quantiles = [0.1, 0.5, 0.9];

    private readonly History _history = examination.History;
    private readonly int _spell = (int)Math.Clamp(settlingTime, ShortestSpell, LongestSpell);

    /// <summary>The logged signals from which a rest point is sought.</summary>
    private double[][] Guesses => field ??= FindGuesses();

    /// <summary>Whether the loop was closed on a rival at all, and how it failed there, if it did.</summary>
    public (bool WasClosed, Breach? Breach) Run(Rival rival)
    {
        int[] free = [.. Enumerable.Range(0, _history.Signals.Count)
            .Where(signal =>
                signal < law.Actuators.Count || (signal >= _history.Inputs && law.Tracked.All(y => y.Output != signal - _history.Inputs)))];
        double[][] rests = [.. Guesses.Select(guess => rival.RestNear(guess, free)).OfType<double[]>()
            .Where(rest => CanBeHeld(rest) && examination.IsPlausible(rival, rest))];
        return (rests.Length > 0, rests.Where(rest => !Settles(rival, rest))
            .Select(rest => new Breach(rival, $"the loop is unstable at {Name(rest)}", IsGross: true)).FirstOrDefault());
    }

    private double[][] FindGuesses()
    {
        bool IsCertified(double[] row) =>
            law.Tracked.All(y => InUserUnits(row, _history.Inputs + y.Output) is var value && value >= y.Min && value <= y.Max);
        IEnumerable<double[]> rows = _history.RowsWith(0, 0, GuessedRows).Select(row => _history[row].ToArray());
        double[][] inside = [.. rows.Where(IsCertified).OrderBy(row => row[_history.Inputs + law.Tracked[0].Output])];
        return inside.Length == 0 ? [] : [.. Quantiles.Select(quantile => inside[(int)(quantile * inside.Length)])];
    }

    private double InUserUnits(double[] signals, int signal) => _history.ToUser(signal, signals[signal]);

    private string Name(double[] rest) => string.Join(", ", law.Tracked.Select(y => _history.Inputs + y.Output)
        .Select(signal => Invariant($"{_history.Signals[signal].Name} = {InUserUnits(rest, signal):G4}")));

    private bool CanBeHeld(double[] rest) => law.Actuators.Index().All(u =>
        (InUserUnits(rest, u.Index) - u.Item.Min) / (u.Item.Max - u.Item.Min) is > InputRoom and < 1 - InputRoom
        && rest[u.Index] >= _history.Spans[u.Index].Low && rest[u.Index] <= _history.Spans[u.Index].High);

    /// <summary>A reversed slow mode hardly shows in the error while the inputs run away, so their travel decides too.</summary>
    private bool Settles(Rival rival, double[] rest)
    {
        (double before, double early) = (0, 0);

        // The log says nothing of growth that is slower than itself.
        int spells = SettlingSpells + 1 + (Math.Min(2 * _history.Rows, LongestTrial) / _spell);
        foreach ((int spell, (double travel, double error)) in Spells(rival, rest).Take(spells).Index())
        {
            early = spell is SettlingSpells - 1 or SettlingSpells ? Math.Max(early, travel) : early;
            if (spell >= SettlingSpells && (!(error <= GrownError * Nudge * law.Tracked.Count) || travel > GrownTravel * early))
            {
                return false;
            }

            if (spell >= SettlingSpells && travel <= Math.Max(before, Still))
            {
                break;
            }

            before = travel;
        }

        return true;
    }

    /// <summary>For each spell of the loop, how far the inputs travel and the largest error, as shares of their ranges.</summary>
    private IEnumerable<(double Travel, double Error)> Spells(Rival rival, double[] rest)
    {
        (double[] start, int inputs) = (rival.ToUser(rest), law.Actuators.Count);
        double[] setPoints = [.. law.Tracked.Select(y => start[_history.Inputs + y.Output] + (Nudge * (y.Max - y.Min)))];
        Stage nudged = new(setPoints, new double[inputs], start[inputs.._history.Inputs]);
        double[] before = start;
        (double Travel, double Error) Measure(LoopSample sample)
        {
            double travel = law.Actuators.Select((u, i) => Math.Abs(sample.Inputs[i] - before[i]) / (u.Max - u.Min)).Sum();
            before = sample.Inputs;
            return (travel, law.Tracked.Select((y, i) => Math.Abs(sample.Outputs[y.Output] - setPoints[i]) / (y.Max - y.Min)).Sum());
        }

        return ClosedLoop.Run(rival.AtRest(start), controller.TakeOver(start), start, Enumerable.Repeat(nudged, int.MaxValue))
            .Select(Measure).Chunk(_spell)
            .Select(spell => (spell.Sum(at => at.Travel), spell.Select(at => at.Error).Aggregate(Math.Max)));
    }
}
