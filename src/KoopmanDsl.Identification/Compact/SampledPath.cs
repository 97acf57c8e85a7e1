using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Compact;

/// <summary>A path of unit gain, sampled exactly for an input that is held: x⁺ = Φx + Γ₀·u[k − d] + Γ₁·u[k − d − 1] and y = Cx.</summary>
/// <remarks>The states are the lag's output, the pair's, and that one's rate times the pair's sum. Those that are absent stay 0.</remarks>
internal sealed class SampledPath
{
    private const int States = 3;

    private readonly double[] _phi, _newer, _older, _output;
    private readonly int _deadTime;

    public SampledPath(ResponsePath path)
    {
        (bool hasLag, bool hasPair) = (path.Lag > 0, path.Sum > 0);
        (double lag, double sum, double quick) = (hasLag ? 1 / path.Lag : 0, hasPair ? 1 / path.Sum : 0, hasPair ? 1 / path.Quick : 0);
        double[] rates = [-lag, 0, 0, 0, 0, sum, hasLag && path.LagShare == 0 ? quick : 0, -quick, -quick];
        Rest = [hasLag ? 1 : 0, hasPair ? 1 : 0, 0];
        _deadTime = (int)Math.Min(path.DeadTime, 1e9);
        _output = hasPair ? [path.LagShare, 1 - path.LagShare, path.Lead * sum] : [1, 0, 0];
        _phi = Exponential(rates, 1);
        _newer = Approach(Exponential(rates, 1 - (path.DeadTime % 1)));
        _older = Approach(_phi);
        VectorOps.AddScaled(-1, _newer, _older);
    }

    /// <summary>The state at rest under an input of 1.</summary>
    public double[] Rest { get; }

    /// <summary>Its fourth state is the older input.</summary>
    private Recurrence Recurrence => field ??= new(
        [Column(0), Column(1), Column(2), Vector256.Create(_older[0], _older[1], _older[2], 0)],
        Vector256.Create(_newer[0], _newer[1], _newer[2], 1),
        Vector256.Create(_output[0], _output[1], _output[2], 0),
        0);

    /// <summary>Gives the mean output over each block of samples.</summary>
    /// <param name="inputs">They are 0 beyond their end.</param>
    /// <param name="before">The input before them.</param>
    /// <param name="state">x at the first input.</param>
    /// <param name="skipped">The samples before the first block.</param>
    /// <param name="block">The samples in a block.</param>
    /// <param name="means">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<double> inputs, double before, ReadOnlySpan<double> state, int skipped, int block, Span<double> means)
    {
        int length = skipped + (block * means.Length), waited = Math.Min(_deadTime, length);
        double[] rented = ArrayPool<double>.Shared.Rent(length);
        Span<double> series = rented.AsSpan(0, length);
        inputs = inputs[..Math.Min(inputs.Length, length - waited)];
        series[..waited].Fill(before);
        inputs.CopyTo(series[waited..]);
        series[(waited + inputs.Length)..].Clear();
        Recurrence.Run(series, Vector256.Create(state[0], state[1], state[2], before));
        Average(series[skipped..], block, means);
        ArrayPool<double>.Shared.Return(rented);
    }

    /// <summary>The output so many samples after a unit step.</summary>
    public double StepResponse(int samples)
    {
        Span<double> left = [0];
        Run([], 1, Rest, samples, 1, left);
        return 1 - left[0];
    }

    /// <summary>The response at a frequency in radians a sample.</summary>
    public Complex At(double frequency)
    {
        Complex z = Complex.FromPolarCoordinates(1, frequency), back = Complex.Conjugate(z);
        Complex x0 = (_newer[0] + (_older[0] * back)) / (z - _phi[0]);
        Complex drive1 = _newer[1] + (_older[1] * back) + (_phi[3] * x0), drive2 = _newer[2] + (_older[2] * back) + (_phi[6] * x0);
        Complex determinant = ((z - _phi[4]) * (z - _phi[8])) - (_phi[5] * _phi[7]);
        Complex x1 = (((z - _phi[8]) * drive1) + (_phi[5] * drive2)) / determinant;
        Complex x2 = ((_phi[7] * drive1) + ((z - _phi[4]) * drive2)) / determinant;
        return ((_output[0] * x0) + (_output[1] * x1) + (_output[2] * x2)) * Complex.FromPolarCoordinates(1, -frequency * _deadTime);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Average(ReadOnlySpan<double> series, int block, Span<double> means)
    {
        if (block == 1)
        {
            series.CopyTo(means);
            return;
        }

        for (int b = 0; b < means.Length; b++)
        {
            double sum = 0;
            foreach (double value in series.Slice(b * block, block))
            {
                sum += value;
            }

            means[b] = sum / block;
        }
    }

    /// <summary>e^(At), by Taylor's series for a short time and then by squaring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Exponential(double[] rates, double time)
    {
        const int Terms = 9;
        int halvings = Math.Max(Math.ILogB((VectorOps.Norm(rates) * time) + 1e-9) + 4, 0);
        double[] power = [1, 0, 0, 0, 1, 0, 0, 0, 1], spare = new double[States * States];
        for (int step = Terms; step > -halvings; step--)
        {
            (double[] left, double scale, double diagonal) = step > 0 ? (rates, Math.ScaleB(time, -halvings) / step, 1) : (power, 1.0, 0);
            for (int i = 0; i < spare.Length; i += States)
            {
                for (int j = 0; j < States; j++)
                {
                    double product = (left[i] * power[j]) + (left[i + 1] * power[j + 3]) + (left[i + 2] * power[j + 6]);
                    spare[i + j] = (scale * product) + (i == States * j ? diagonal : 0);
                }
            }

            (power, spare) = (spare, power);
        }

        return power;
    }

    private Vector256<double> Column(int state) => Vector256.Create(_phi[state], _phi[States + state], _phi[(2 * States) + state], 0);

    /// <summary>The state that a unit step has reached from 0, in the time of a transition.</summary>
    private double[] Approach(double[] transition) =>
        [.. Rest.Select((rest, state) => rest - VectorOps.Dot(Rest, transition.AsSpan(States * state)))];
}
