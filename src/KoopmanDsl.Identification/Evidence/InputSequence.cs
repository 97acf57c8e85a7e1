using System.Globalization;
using KoopmanDsl.Logs;
using static KoopmanDsl.Design.KoopmanException;
using static KoopmanDsl.Identification.Evidence.ExperimentThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>An experiment that passes the checks: steps of each signal on its own, to many levels, held for short and long times.</summary>
internal sealed class InputSequence
{
    public const int MostRows = 5_000_000;

    private readonly IReadOnlyList<Signal> _signals;
    private readonly double _sampleTime;
    private readonly (double Shortest, double Longest) _hold;
    private readonly long _seed;
    private readonly (double[] Shares, double Rows)[]? _brief;

    /// <param name="signals">The inputs with their limits, or the set points with theirs.</param>
    /// <param name="sampleTime">In seconds.</param>
    /// <param name="settlingTime">Roughly, in seconds: of the plant, or with set points of its loop.</param>
    /// <param name="areSetPoints">Whether the steps go to a controller, which makes the fast moves itself.</param>
    /// <param name="rows">Null for enough.</param>
    /// <param name="seed">The same seed gives the same sequence.</param>
    /// <param name="isBrief">Whether it is the <see cref="BriefPlan"/> instead, which has no use for the rows or the seed.</param>
    /// <exception cref="KoopmanException">An argument is out of range.</exception>
    public InputSequence(
        IReadOnlyList<Signal> signals, double sampleTime, double settlingTime, bool areSetPoints, int? rows, long seed,
        bool isBrief = false)
    {
        double settling = settlingTime / sampleTime;
        Require(signals.Count > 0, "Give the limits of at least one signal.");
        Require(signals.All(s => s.Min < s.Max && double.IsNormal(s.Max - s.Min)), "Each signal needs a lower limit below its upper one.");
        Require(
            signals.All(s => s.Name.Length > 0 && !s.Name.Any(char.IsControl) && !"=+-@".Contains(s.Name[0])),
            "A name must not be empty, hold a control character, or start with = + - or @, which a spreadsheet takes for a formula.");
        Require(
            signals.Select(s => s.Name).Append("time").Distinct(StringComparer.OrdinalIgnoreCase).Count() > signals.Count,
            "Each signal needs a name of its own, and 'time' is taken.");
        Require(double.IsNormal(sampleTime) && sampleTime > 0, "The sample time must be above 0.");
        Require(settling >= 1, "The settling time must be at least the sample time. Sample 10 to 100 times in a settling time.");
        _brief = isBrief ? BriefPlan.Stages(signals.Count, settling) : null;
        double wanted = _brief?.Sum(stage => stage.Rows) ?? rows ?? Math.Max(UsualLeastRows, Math.Ceiling(UsualSettlingTimes * settling));
        Require(
            wanted is >= 1 and <= MostRows && settling <= MostRows,
            Invariant($"The experiment must have from 1 to {MostRows} rows, and settle within as many. Sample less often."));
        (_signals, _sampleTime, _seed, Rows, SettlingTimes) = (signals, sampleTime, seed, (int)wanted, wanted / settling);
        double shortest = settling / (areSetPoints ? SetPointStepsInSettling : StepsInSettling);
        _hold = (Math.Max(1, shortest), Math.Max(LeastLongHold, LongHold * settling));
    }

    public int Rows { get; }

    /// <summary>How many settling times the experiment lasts.</summary>
    public double SettlingTimes { get; }

    /// <summary>The values of each row.</summary>
    public IEnumerable<double[]> Values() =>
        _brief?.SelectMany(stage => Enumerable.Repeat(_signals.Zip(stage.Shares, Level).ToArray(), (int)stage.Rows)) ?? RandomValues();

    /// <summary>The lines of a CSV file, with the time in its first column.</summary>
    public IEnumerable<string> Lines() => Values()
        .Select((values, row) => string.Join(
            ',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)).Prepend(Invariant($"{row * _sampleTime:G12}"))))
        .Prepend(string.Join(',', _signals.Select(signal => Quoted(signal.Name)).Prepend("time")));

    private static double Level(Signal signal, double share)
    {
        double width = signal.Max - signal.Min;
        return Math.Clamp(RoundNumbers.Near(signal.Min + (share * width), Resolution * width), signal.Min, signal.Max);
    }

    public static string Quoted(string name) =>
        name.AsSpan().ContainsAny(",;\"") ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;

    /// <summary>A number from each stratum of [0, 1), in random order.</summary>
    private static double[] Stratified(SeededRandom random) =>
        [.. Enumerable.Range(0, Strata).Select(k => (k + random.Uniform(0, 1)) / Strata).ToArray().OrderBy(_ => random.Uniform(0, 1))];

    private IEnumerable<double[]> RandomValues()
    {
        var seeds = new SeededRandom(_seed);
        IEnumerator<double>[] columns = [.. _signals.Select(signal => Steps(signal, new((long)seeds.Uniform(0, 1e15))).GetEnumerator())];
        for (int row = 0; row < Rows && columns.All(column => column.MoveNext()); row++)
        {
            yield return [.. columns.Select(column => column.Current)];
        }
    }

    private IEnumerable<double> Steps(Signal signal, SeededRandom random)
    {
        while (true)
        {
            foreach ((double level, double length) in Stratified(random).Zip(Stratified(random)))
            {
                double value = Level(signal, level);

                // Most steps are short, to show the dynamics, and a few are long, to show the static gain.
                int hold = (int)Math.Round(_hold.Shortest + ((_hold.Longest - _hold.Shortest) * length * length * length));
                for (int sample = 0; sample < hold; sample++)
                {
                    yield return value;
                }
            }
        }
    }
}
