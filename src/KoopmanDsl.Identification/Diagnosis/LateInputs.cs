using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Finds inputs that act later than a window reaches.</summary>
/// <remarks>What the window and a few more samples leave of an output is regressed on each older sample of the input in turn.</remarks>
internal sealed class LateInputs
{
    private const int Longest = 250, MostRows = 8192, PastOutputs = 4, MostColumns = 100;

    private static readonly Tap Constant = new(-1, 0);

    private readonly LongestRun _run;
    private readonly int _reach, _longest, _count;
    private readonly double[] _ones;
    private readonly Tap _target;
    private readonly Tap[] _known;
    private readonly Dictionary<(Tap, Tap), double> _products = [];

    private LateInputs(LongestRun run, int output, int reach)
    {
        (_run, _target, _reach, _longest) = (run, new(output, 0), reach, Math.Min(Longest, run.Rows / 5));
        _count = Math.Min(MostRows, run.Rows - _longest);
        _ones = [.. Enumerable.Repeat(1.0, _count)];
        IEnumerable<Tap> Past(int signal, int first, int count) => Enumerable.Range(first, count).Select(lag => new Tap(signal, lag));
        IEnumerable<Tap> inputs = Enumerable.Range(0, run.Inputs).SelectMany(input => Past(input, 0, reach + 1));
        _known = [Constant, .. inputs, .. Past(output, 1, PastOutputs)];
    }

    public static IEnumerable<string> Describe(LiftingSpec lifting, LongestRun run)
    {
        int reach = Math.Max(lifting.Delay, ShortestDeadTime);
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
        double left = Unexplained([]);
        (int best, double least) = Enumerable.Range(_reach + 1, Math.Max(1, _longest - _reach - 1))
            .Select(lag => (Lag: lag, Left: Unexplained([new(input, lag)]))).MinBy(l => l.Left);
        if (!(left - least > Math.Max(LateShare, LateChance / _count) * left && left > ExactFit * Product(_target, _target)))
        {
            return null;
        }

        // Lags spread a response, so the strongest sample need not be the first. Earlier ones count while they clearly add to it.
        Tap[] acting = [];
        for (int lag = best; lag > _reach; lag--)
        {
            double less = Unexplained([.. acting, new(input, lag)]);
            if (!((left - less) * _count > ThreeSigma * left))
            {
                break;
            }

            (acting, left) = ([.. acting, new(input, lag)], less);
        }

        return best - acting.Length;
    }

    // The sum of the squares that the window and these taps leave of the output.
    private double Unexplained(Tap[] more)
    {
        Tap[] taps = [.. _known, .. more, _target];
        return _count * Math.Pow(SmallFit.OfProducts(taps.Length - 1, _count, (i, j) => Product(taps[i], taps[j])).Solve().Rms, 2);
    }

    private double Product(Tap a, Tap b) =>
        _products.TryGetValue((a, b), out double known) ? known : _products[(a, b)] = VectorOps.Dot(Column(a), Column(b));

    private ReadOnlySpan<double> Column(Tap tap) => tap == Constant ? _ones : _run.Signals[tap.Signal].AsSpan(_longest - tap.Lag, _count);
}
