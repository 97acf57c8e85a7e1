using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Finds inputs that act later than a window reaches.</summary>
/// <remarks>What the window and a few more samples leave of an output is regressed on each older sample of the input in turn.</remarks>
internal sealed class LateInputs
{
    /// <summary>A longer window is the cure for less.</summary>
    public const int Shortest = 5;

    private const int Longest = 250, MostRows = 8192, PastOutputs = 4, MostColumns = 100;

    private readonly LongestRun _run;
    private readonly int _reach, _longest, _count;
    private readonly List<double[]> _basis = [];
    private readonly double[] _left;
    private readonly double _rounding;

    private LateInputs(LongestRun run, int output, int reach)
    {
        (_run, _reach, _longest) = (run, reach, Math.Min(Longest, run.Rows / 5));
        _count = Math.Min(MostRows, run.Rows - _longest);
        Include([.. Enumerable.Repeat(1.0, _count)]);
        for (int lag = 0; lag <= Math.Max(reach, PastOutputs); lag++)
        {
            foreach (int signal in Enumerable.Range(0, lag <= reach ? run.Inputs : 0).Concat(lag is > 0 and <= PastOutputs ? [output] : []))
            {
                Include(Lagged(signal, lag).ToArray());
            }
        }

        _rounding = 1e-7 * VectorOps.Dot(Lagged(output, 0), Lagged(output, 0));
        _left = Unexplained(Lagged(output, 0).ToArray());
    }

    public static IEnumerable<string> Describe(LiftingSpec lifting, LongestRun run)
    {
        int reach = Math.Max(lifting.Delay, Shortest);
        if (run.Rows < 20 * reach || run.Inputs * (reach + 1) > Math.Min(MostColumns, run.Rows / 8))
        {
            return [];
        }

        LateInputs[] outputs =
            [.. Enumerable.Range(run.Inputs, run.Signals.Length - run.Inputs).Select(output => new LateInputs(run, output, reach))];
        return
            from input in Enumerable.Range(0, run.Inputs)
            let deadTimes = outputs.Select(output => output.DeadTime(input)).Where(samples => samples is not null).ToArray()
            where deadTimes.Min() > reach
            select Invariant($"The input '{lifting.Inputs[input].Name}' acts after a dead time of about {deadTimes.Min()} samples, ")
                + Invariant($"and a window of {lifting.Delay} does not reach it. Set DeadTime = {deadTimes.Min()} on the input, ")
                + "or Automatic = true on the lifting. 'koopman search' and 'koopman tune' find it by themselves.";
    }

    // The samples by which an input is later than the one step that any input takes. Null if no old sample of it matters.
    private int? DeadTime(int input)
    {
        double total = VectorOps.Dot(_left, _left);
        (int best, double gain) = Enumerable.Range(_reach + 1, Math.Max(1, _longest - _reach - 1))
            .Select(lag => (Lag: lag, Gain: Gain(input, lag))).MaxBy(l => l.Gain);
        if (!(gain > Math.Max(0.15, 60.0 / _count) * total && total > _rounding))
        {
            return null;
        }

        // Lags spread a response, so the strongest sample need not be the first. Earlier ones count while they clearly add to it.
        int known = _basis.Count, first = best + 1;
        double[] left = [.. _left];
        while (first > _reach + 1 && Include(Lagged(input, first - 1).ToArray())
            && VectorOps.Dot(_basis[^1], left) is var along && along * along * _count > 9 * VectorOps.Dot(left, left))
        {
            VectorOps.AddScaled(-along, _basis[^1], left);
            first--;
        }

        _basis.RemoveRange(known, _basis.Count - known);
        return first - 1;
    }

    private double Gain(int input, int lag)
    {
        ReadOnlySpan<double> column = Lagged(input, lag);
        double whole = VectorOps.Dot(column, column), size = whole, along = VectorOps.Dot(column, _left);
        foreach (double[] known in _basis)
        {
            size -= Math.Pow(VectorOps.Dot(column, known), 2);
        }

        return size > 1e-9 * whole ? along * along / size : 0;
    }

    private ReadOnlySpan<double> Lagged(int signal, int lag) => _run.Signals[signal].AsSpan(_longest - lag, _count);

    private double[] Unexplained(double[] column)
    {
        _basis.ForEach(known => VectorOps.AddScaled(-VectorOps.Dot(column, known), known, column));
        return column;
    }

    private bool Include(double[] column)
    {
        double whole = VectorOps.Norm(column), size = VectorOps.Norm(Unexplained(column));
        if (size > 1e-7 * whole)
        {
            VectorOps.Scale(1 / size, column);
            _basis.Add(column);
        }

        return size > 1e-7 * whole;
    }
}
