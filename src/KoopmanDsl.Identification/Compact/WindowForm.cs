using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Writes one output's paths as its row of slopes on a window.</summary>
/// <remarks>
/// Paths of order n in all are exactly a window of n + 1 entries at any pole, since A·y = B·u can be divided by the filter's
/// denominator. The slopes are fitted to the frequency responses, which also serves where the window is shorter, or its dead times differ.
/// </remarks>
internal sealed class WindowForm
{
    private const int Frequencies = 48, Refits = 3;

    private readonly ProcessWindow _window;
    private readonly int _output;
    private readonly double[] _frequencies, _weights;

    // The response of each entry of a signal's window to that signal, at each frequency.
    private readonly Complex[][] _entries;

    /// <param name="window">The window.</param>
    /// <param name="output">The output.</param>
    /// <param name="best">Its best paths.</param>
    public WindowForm(ProcessWindow window, int output, IReadOnlyList<ResponsePath> best)
    {
        (_window, _output) = (window, output);
        double band = Band = Math.Min((1 - window.Pole) / Math.Sqrt(window.Pole), 2) / 2;
        double lowest = Math.Max(Math.Min(band / 30, SlowestShown / (1 + best.Max(path => path.Slowest))), band / 1000);
        _frequencies = [.. Enumerable.Range(0, Frequencies).Select(f => lowest * Math.Pow(3 / lowest, f / (Frequencies - 1.0)))];
        _entries = [.. Enumerable.Range(0, window.Delay).Select(age => _frequencies.Select(frequency => Entry(age, frequency)).ToArray())];
        double[] sizes = [.. best.Select(path => Math.Abs(path.Gain) * new SampledPath(path).At(band).Magnitude)];
        Size = Math.Max(sizes.Take(window.Inputs).Max(), LeastResponse);
        _weights = [.. sizes.Select((size, i) => i < window.Inputs ? 1 / Size : DisturbanceWeight / Math.Max(size, Size))];

        // The ridge settles the slopes that the response leaves open. Each further fit takes its bias out of the others.
        Slopes = new double[window.Size];
        for (int fit = 0; fit < Refits; fit++)
        {
            (Slopes, Misfit) = Fit(best, Slopes, NominalRidge);
        }
    }

    /// <summary>Those of the best paths.</summary>
    public double[] Slopes { get; }

    /// <summary>Their error in the commanded paths, as a share of <see cref="Size"/>.</summary>
    public double Misfit { get; }

    /// <summary>The frequency up to which the window sees clearly, in radians a sample.</summary>
    public double Band { get; }

    /// <summary>The largest gain of a commanded path there.</summary>
    public double Size { get; }

    /// <summary>Of the slopes that stand for other paths, those nearest to the best's.</summary>
    public double[] Near(IReadOnlyList<ResponsePath> paths) => Fit(paths, Slopes, NeighbourRidge).Slopes;

    /// <summary>The response of a weighted sum of a signal's entries to what enters its window.</summary>
    public Complex Filtered(IEnumerable<double> weights, double frequency) =>
        weights.Select((weight, age) => weight * Entry(age, frequency)).Aggregate(Complex.Add);

    /// <summary>The A of A·y = B·u + w.</summary>
    public Complex Denominator(double frequency) =>
        Complex.FromPolarCoordinates(1, frequency) - Filtered(SlopesOf(_window.Drivers + _output), frequency);

    /// <summary>The w that a unit sine on an input leaves, on a plant that answers it with this gain.</summary>
    public Complex Error(int input, Complex gain, double frequency) => (Denominator(frequency) * gain)
        - (Filtered(SlopesOf(input), frequency) * Complex.FromPolarCoordinates(1, -frequency * _window.Signals[input].DeadTime));

    private IEnumerable<double> SlopesOf(int signal) =>
        Enumerable.Range(0, _window.Delay).Select(age => Slopes[_window.Entry(signal, age)]);

    private Complex Entry(int age, double frequency) => Entry(_window.Pole, age, frequency);

    /// <summary>The response of an entry of a window to what enters it.</summary>
    public static Complex Entry(double pole, int age, double frequency)
    {
        Complex back = Complex.FromPolarCoordinates(1, -frequency);
        (Complex entry, Complex stage) = ((1 - pole) / (1 - (pole * back)), (back - pole) / (1 - (pole * back)));
        for (; age > 0; age--)
        {
            entry *= stage;
        }

        return entry;
    }

    /// <summary>The output's own slopes are shared by all paths, so each path's are eliminated in turn.</summary>
    private (double[] Slopes, double Misfit) Fit(IReadOnlyList<ResponsePath> paths, double[] prior, double ridge)
    {
        int n = _window.Delay, own = _window.Drivers + _output;
        Matrix<double> penalty = ridge * ridge * Linear.Identity(n), shared = Matrix<double>.Build.Dense(n + 1, n + 1);
        Dictionary<int, (Matrix<double> Moments, Matrix<double> Weights)> eliminated = [];
        foreach (int driver in Enumerable.Range(0, paths.Count).Where(d => paths[d].Gain != 0 || prior[_window.Entry(d, 0)] != 0))
        {
            Matrix<double> moments = Moments(driver, paths[driver], prior), cross = moments.SubMatrix(0, n, n, n + 1);
            eliminated[driver] = (moments, (moments.SubMatrix(0, n, 0, n) + penalty).Inverted().By(cross));
            shared += moments.SubMatrix(n, n + 1, n, n + 1) - cross.Transpose().By(eliminated[driver].Weights);
        }

        Vector<double> change = (shared.SubMatrix(0, n, 0, n) + penalty).Inverted() * shared.Column(n, 0, n);
        Vector<double> rest = Vector<double>.Build.Dense([.. -change, 1]);
        (double[] slopes, double misfit) = ([.. prior], 0);
        foreach ((int driver, (Matrix<double> moments, Matrix<double> weights)) in eliminated)
        {
            Vector<double> moved = weights * rest, errors = Vector<double>.Build.Dense([.. -moved, .. rest]);
            Add(slopes, driver, moved / _weights[driver]);
            misfit = Math.Max(misfit, driver < _window.Inputs ? errors * (moments * errors) : 0);
        }

        Add(slopes, own, change);
        return (slopes, Math.Sqrt(misfit));
    }

    private void Add(double[] slopes, int signal, Vector<double> change)
    {
        for (int age = 0; age < _window.Delay; age++)
        {
            slopes[_window.Entry(signal, age)] += change[age];
        }
    }

    /// <summary>The mean products of the driver's entries, the output's, and what the prior slopes leave of the next output.</summary>
    private Matrix<double> Moments(int driver, ResponsePath path, double[] prior)
    {
        (int n, int own, var sampled) = (_window.Delay, _window.Drivers + _output, new SampledPath(path));
        double[][] columns = [.. Enumerable.Range(0, (2 * n) + 1).Select(_ => new double[2 * Frequencies])];
        foreach ((int f, double frequency) in _frequencies.Index())
        {
            Complex output = _weights[driver] * path.Gain * sampled.At(frequency)
                * Complex.FromPolarCoordinates(1, frequency * _window.Signals[driver].DeadTime);
            Complex left = output * Complex.FromPolarCoordinates(1, frequency);
            for (int age = 0; age < n; age++)
            {
                Complex entry = _entries[age][f];
                left -= entry * ((_weights[driver] * prior[_window.Entry(driver, age)]) + (output * prior[_window.Entry(own, age)]));
                Write(columns[age], f, entry);
                Write(columns[n + age], f, output * entry);
            }

            Write(columns[^1], f, left);
        }

        return Estimate.Gram(columns) / Frequencies;
    }

    private static void Write(double[] column, int f, Complex value) =>
        (column[2 * f], column[(2 * f) + 1]) = (value.Real, value.Imaginary);
}
