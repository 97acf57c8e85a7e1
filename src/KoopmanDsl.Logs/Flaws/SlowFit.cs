using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>An output of a sketch as its filtered inputs, then also a ramp, and then also the running sums of the inputs.</summary>
/// <remarks>No past output is a regressor, so noise does not bias it, and no pole near 1 can stand in for the ramp.</remarks>
internal sealed class SlowFit
{
    private const int HighestOrder = 6, Parts = 12;

    private readonly Sketch _sketch;
    private readonly double[] _means;
    private readonly int _signal, _order;

    // The run's length over the output's time constant.
    private readonly double _leak;

    public SlowFit(Sketch sketch, int output)
    {
        (_sketch, _signal) = (sketch, sketch.Inputs + output);
        _means = [.. Enumerable.Range(0, _signal + 1).Select(signal => sketch[signal].Average())];
        _order = Math.Clamp((Math.Min(sketch.Rows / 8, 64) / Math.Max(1, sketch.Inputs)) - 2, 1, HighestOrder);
        (Centre, Span) = (sketch.Positions.Average(), sketch.Positions[^1] - sketch.Positions[0]);
        Deviation = Math.Sqrt(sketch[_signal].Average(value => (value - _means[_signal]) * (value - _means[_signal])));

        // Time constants from none to an eighth of the run.
        IEnumerable<int> lags = Enumerable.Range(0, 9).Select(i => 1 << i).TakeWhile(lag => lag == 1 || 8 * lag <= sketch.Rows);
        (SmallFit Fit, double[][] Parts)[] trials = [.. lags.Select(lag => Fit(1 - (1.0 / lag)))];
        SmallFit[] fits = [.. trials.Select(trial => trial.Fit)];
        int plain = 3 + (sketch.Inputs * (_order + 1));
        Error = fits.Append(Fit(1 - (4.0 / sketch.Rows)).Fit).Min(fit => fit.Solve(plain).Rms);
        ((double[] ramped, RampError), double[][] parts) = trials.Select(t => (Fit: t.Fit.Solve(plain + 1), t.Parts)).MinBy(t => t.Fit.Rms);
        Wander = Math.Sqrt(parts.Average(part => Math.Pow((part[^1] - ramped.Zip(part, (c, sum) => c * sum).Sum()) / part[0], 2)));
        (double[] summed, SumError) = fits.Select(fit => fit.Solve(plain + 1 + sketch.Inputs)).MinBy(fit => fit.Rms);
        (Rise, SumRise, SumGains) = (ramped[plain], summed[plain], summed[(plain + 1)..]);

        // With the output's own sum, the fit is a lag's equation, integrated. Slow filters would leave that sum nothing to explain.
        _leak = fits.Take(Math.Max(1, fits.Length - 3)).Select(fit => fit.Solve()).MinBy(fit => fit.Rms).Coefficients[^1];
    }

    /// <summary>The mean position, and the distance from the first to the last.</summary>
    public double Centre { get; }

    /// <inheritdoc cref="Centre"/>
    public double Span { get; }

    /// <summary>The output's standard deviation.</summary>
    public double Deviation { get; }

    /// <summary>The RMS error with the filtered inputs alone, which may then be slower still.</summary>
    public double Error { get; }

    /// <summary>The RMS error with a ramp, and its rise over the run.</summary>
    public double RampError { get; }

    /// <inheritdoc cref="RampError"/>
    public double Rise { get; }

    /// <summary>The slow part of that error: the RMS of its means over the parts of the run.</summary>
    public double Wander { get; }

    /// <summary>The RMS error with the sums too, and the ramp's rise beside them: what the mean inputs add up to over the run.</summary>
    public double SumError { get; }

    /// <inheritdoc cref="SumError"/>
    public double SumRise { get; }

    /// <summary>What a unit of each input adds up to over the run.</summary>
    public double[] SumGains { get; }

    /// <summary>Whether the output sums its inputs, as a level does.</summary>
    public bool Integrates => Math.Abs(_leak) < 1 && SumError < SumGain * RampError && SumError < MostSumError * Deviation;

    public double InputMean(int input) => _means[input];

    // A chain of lags with one pole, which spans what Laguerre's filters do. It also gives the sums of the rows by part.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (SmallFit Fit, double[][] Parts) Fit(double pole)
    {
        int m = _sketch.Inputs, ramp = 3 + (m * (_order + 1));
        double[] row = new double[ramp + m + 3], sums = new double[m];
        var fit = new SmallFit(row.Length - 1);
        double[][] parts = [.. Enumerable.Range(0, Parts).Select(_ => new double[row.Length])];
        for (int k = 0; k < _sketch.Rows; k++)
        {
            // The second and third regressors take up the state in which the run begins.
            (row[0], row[1], row[2]) = (1, k == 0 ? 1 : pole * row[1], (pole * row[2]) + ((1 - pole) * row[1]));
            for (int input = 0; input < m; input++)
            {
                double value = _sketch[input][k] - _means[input];
                Span<double> chain = row.AsSpan(3 + (input * (_order + 1)), _order + 1);
                for (int lag = _order; lag > 0; lag--)
                {
                    chain[lag] = _sketch.Starts(k) ? value : (pole * chain[lag]) + ((1 - pole) * chain[lag - 1]);
                }

                (chain[0], row[ramp + 1 + input]) = (value, sums[input] / _sketch.Rows);
                sums[input] += value;
            }

            (row[ramp], row[^1]) = ((_sketch.Positions[k] - Centre) / Span, _sketch[_signal][k] - _means[_signal]);
            fit.Add(row);
            VectorOps.AddScaled(1, row, parts[k * Parts / _sketch.Rows]);
            row[^2] += row[^1] / _sketch.Rows;
        }

        return (fit, parts);
    }
}
