using System.Numerics;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Judges PI loops at one point of rest, on the linear plant that the law's own figures come from.</summary>
internal sealed class PiPlant
{
    // For each frequency: the response of the tracked outputs, each over its span, to the inputs in the user's units.
    private readonly Complex[][,] _responses;

    // For each frequency: the characteristic function of the plant and the integrators while the loops are open.
    private readonly Complex[] _open, _sums;
    private readonly double[] _spans, _noise, _ranges;

    public PiPlant(TrackingLaw law, TrackingProof proof, double[] rest)
    {
        (ProcessWindow window, LocalLoop loop) = (law.Window, LoopAt(law, proof, rest));
        (int m, int p, int[] tracked) = (window.Inputs, window.Outputs, [.. law.Tracked.Select(output => output.Output)]);
        var spectrum = new LoopSpectrum(loop.Increments, 0.05);
        Frequencies = spectrum.Frequencies;

        // The window's units for one of the user's, and the part of that which is a learned curve's.
        double Slope(int i) => Stretch(i) / window.Signals[i].Scale;
        double Stretch(int i) => window.Signals[i] is { Curve: { } g } signal ? g.Slope((rest[i] - signal.Centre) / signal.Scale) : 1;
        Complex[][,] rows = [.. Frequencies.Select((_, f) => spectrum.Plant(loop.Plant.Slopes, f))];
        _responses = [.. rows.Select(row =>
        {
            Complex[,] all = row.Block(0, p, m, p).Invert().By(row.Block(0, p, 0, m));
            return Matrix<Complex>.Build
                .Dense(tracked.Length, m, (j, i) => -all[tracked[j], i] / proof.Spans[tracked[j]] * Slope(i)).ToArray();
        })];
        Complex[] backs = [.. Frequencies.Select(frequency => Complex.FromPolarCoordinates(1, -frequency))];
        _open = [.. rows.Zip(backs, (row, back) =>
            Determinant(row.Block(0, p, m, p)) * Complex.Pow(back, p) * Complex.Pow(1 - back, tracked.Length))];
        _sums = [.. backs.Select(back => back / (1 - back))];
        _ranges = [.. law.Actuators.Select(actuator => actuator.Max - actuator.Min)];
        _spans = [.. tracked.Select(j => proof.Spans[j] / Slope(window.Drivers + j))];

        // White noise on a reading reaches its residual through the plant's own polynomial, which makes the residual the larger.
        double Growth(int j) => Math.Sqrt(rows.Select((row, f) => Share(f) * row[j, m + j].SquaredMagnitude()).Sum());
        _noise = [.. tracked.Select(j =>
            TrackingProblem.SensorNoise(loop.Plant.Noise[j] / Growth(j), 2 * proof.Spans[j] * Stretch(window.Drivers + j))
                / proof.Spans[j])];
    }

    /// <summary>In radians a sample.</summary>
    public double[] Frequencies { get; }

    /// <summary>The law's linear loop at a point of rest.</summary>
    public static LocalLoop LoopAt(TrackingLaw law, TrackingProof proof, double[] rest) => new(law, proof, [.. law.Schedule.Select(s =>
    {
        int signal = Enumerable.Range(0, rest.Length).First(i => law.Window.RegistersOf(i).Contains(s.Entry));
        return law.Window.Signals[signal].ToWindow(rest[signal]);
    })]);

    /// <summary>From an input to the output of a set point, in the user's units.</summary>
    public Complex Response(int setPoint, int input, int f) => _responses[f][setPoint, input] * _spans[setPoint];

    /// <summary>The largest singular value of S at each frequency, and the worst input's noise over its range. Null if unstable.</summary>
    public (double[] Sensitivity, double Noise)? Close(PiLoop[] loops)
    {
        (int n, double phase, Complex before) = (loops.Length, 0, 1);
        (double[] sensitivity, double[] variances, var laws) = (new double[Frequencies.Length], new double[n], new Complex[n]);
        for (int f = 0; f < Frequencies.Length; f++)
        {
            var difference = new Complex[n, n];
            for (int j = 0; j < n; j++)
            {
                laws[j] = loops[j].Gain * _spans[j] * (1 + (_sums[f] / loops[j].IntegralTime));
                for (int i = 0; i < n; i++)
                {
                    difference[i, j] = (i == j ? 1 : 0) + (_responses[f][i, loops[j].Input] * laws[j]);
                }
            }

            Complex closed = _open[f] * Determinant(difference);
            if (f == 0 && !(closed.Real > 0))
            {
                return null;
            }

            (phase, before) = (phase + (closed * Complex.Conjugate(before)).Phase, closed);
            Complex[,] s = difference.Invert();
            sensitivity[f] = s.Gain();
            for (int i = 0; i < n * n; i++)
            {
                variances[i / n] += Share(f) * (laws[i / n] * s[i / n, i % n] * _noise[i % n]).SquaredMagnitude();
            }
        }

        // Nyquist's criterion, in a form that holds for an unstable plant too: each unstable pole of the loop turns the phase by π.
        return Math.Abs(phase) < 1 ? (sensitivity, variances.Select((v, j) => Math.Sqrt(v) / _ranges[loops[j].Input]).Max()) : null;
    }

    private static Complex Determinant(Complex[,] a) => a.GetLength(0) switch
    {
        1 => a[0, 0],
        2 => (a[0, 0] * a[1, 1]) - (a[0, 1] * a[1, 0]),
        _ => Matrix<Complex>.Build.DenseOfArray(a).Determinant(),
    };

    /// <summary>A frequency's weight in a mean over all, by the trapezoidal rule.</summary>
    private double Share(int f) => (Frequencies[Math.Min(f + 1, Frequencies.Length - 1)] - Frequencies[Math.Max(f - 1, 0)]) / (2 * Math.PI);
}
