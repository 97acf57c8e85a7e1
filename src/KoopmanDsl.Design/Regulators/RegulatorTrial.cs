using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Simulation;
using static KoopmanDsl.Simulation.TrialThresholds;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Closes a regulator's loop on rivals, from windows of the data, and holds it to V⁺ ≤ λ²V + (1 − λ²)·level.</summary>
/// <param name="search">The rivals.</param>
/// <param name="lifting">The regulator's window.</param>
/// <param name="regulator">The regulator, of which only the law, the level and the certificate's figures are used.</param>
/// <param name="visited">Receives what the rivals did inside the region, for a design that can be made to withstand it.</param>
internal sealed class RegulatorTrial(RivalSearch search, LiftingSpec lifting, Controller regulator, Samples? visited = null)
{
    private readonly WindowLayout _layout = lifting.Layout();
    private readonly double[] _nominal = [.. lifting.WindowSignals().Select(signal => signal.Nominal)];
    private readonly double _factor = Math.Pow(regulator.Certificate.DecayRate, 2);
    private readonly double _level = regulator.Certificate.UltimateLevel ?? 0;

    /// <summary>The memories of the log whose windows lie in the region. With none, no loop can be started.</summary>
    public double[][] Inside => field ??= [.. search.Logged.Where(memory => regulator.LevelAt(Window(memory)) <= 1)];

    /// <summary>The worst breach on any of these rivals, or null.</summary>
    public Breach? Run(IReadOnlyList<Rival> rivals, CancellationToken cancellation)
    {
        // Not the first window of all: in a long log too few rows are fitted near it to tell how the filters started.
        int count = Math.Min(Starts, Inside.Length);
        double[][] starts = [.. Enumerable.Range(0, count).Select(k => Inside[((2 * k) + 1) * Inside.Length / (2 * count)])];

        int longRun = (int)Math.Min(LongestRun, LongRun + (SlowModeLags * search.Memory.TimeConstants.LastOrDefault()));
        List<Breach?> breaches = [];
        foreach (Rival rival in rivals)
        {
            double[][] noise = _level > 0 ? NoiseCheck.Quiet(search, rival) : [];
            foreach ((int index, double[] start) in starts.Index())
            {
                cancellation.ThrowIfCancellationRequested();

                // A promise without noise is for a plant that rests at the operating point. Whether it does is another check.
                double[] toRest = Array.ConvertAll(rival.Offset(start[PlantMemory.Time]), offset => -offset);
                int sample = index * noise.Length / Starts;
                double[] Disturbance() => _level > 0 ? noise[sample++ % noise.Length] : toRest;
                Respond plant = rival.From([.. start], _layout.EndsAtPresent, Disturbance);
                breaches.Add(Run(rival, plant, Window(start), index % LongRunEvery == LongRunEvery / 2 ? longRun : ShortRun));
            }
        }

        return breaches.OfType<Breach>().OrderByDescending(breach => breach.IsGross).FirstOrDefault();
    }

    private double[] Window(double[] memory) => [.. Enumerable.Range(0, _layout.Size).Select(entry =>
    {
        int signal = _layout.SignalAt(entry);
        return search.History.ToUser(signal, memory[search.Memory.Present(signal) + _layout.Age(entry)]);
    })];

    private Breach? Run(Rival rival, Respond plant, double[] window, int samples)
    {
        double level = regulator.LevelAt(window), promised = level, doubt = Doubt(rival), doubtSoFar = 0;
        Breach? breach = null;
        IEnumerable<LoopSample> loop = ClosedLoop.Regulate(plant, input => regulator.Law(window, input), _layout.Inputs, samples);
        foreach ((_, _, double[] input, double[] output) in loop.TakeWhile(_ => level is <= 1 and > Converged))
        {
            visited?.Add(Less(window, _nominal), Less(input, lifting.Inputs), Less(output, lifting.Outputs));
            _layout.Shift(window, input, output);
            (double allowed, level) = (Next(level), regulator.LevelAt(window));
            (promised, doubtSoFar) = (Next(promised), (Math.Sqrt(_factor) * doubtSoFar) + doubt);
            if (!(Math.Sqrt(level) <= Math.Min(Gross * Math.Sqrt(promised), 1) + doubtSoFar))
            {
                string deed = level <= 1 ? "the loop does not settle as promised" : "the loop leaves its region";
                breach = new(rival, _level > 0 ? $"{deed}, under the noise that the data show" : deed, IsGross: true);
            }
            else if (Math.Sqrt(level) > Math.Sqrt(allowed) + doubt)
            {
                breach ??= new(rival, "V falls more slowly than promised", IsGross: false);
            }
        }

        return breach;
    }

    private static double[] Less(double[] values, IReadOnlyList<Signal> signals) => Less(values, signals.Select(signal => signal.Nominal));

    private static double[] Less(double[] values, IEnumerable<double> nominal) => [.. values.Zip(nominal, (a, b) => a - b)];

    private double Next(double level) => (_factor * level) + ((1 - _factor) * _level);

    /// <summary>How far a rival's own error can move √V in a sample. With noise, the level has allowed for it already.</summary>
    private double Doubt(Rival rival) => _level > 0 ? 0 : rival.Errors.Select((error, output) =>
    {
        double[] window = [.. _nominal];
        double largest = ErrorDeviations * Math.Max(error, FittedThresholds.Rounding);
        window[_layout.NewestOutput + output] += largest * search.History.Scales[_layout.Inputs + output];
        return Math.Sqrt(regulator.LevelAt(window));
    }).Sum();
}
