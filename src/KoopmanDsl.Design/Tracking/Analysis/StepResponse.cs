using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What is done to a loop at rest, in the window's units.</summary>
/// <param name="SetPoints">The step of each set point.</param>
/// <param name="Loads">The step that is added to each input, unknown to the law.</param>
/// <param name="Limits">How far each input can move down and up. Null is without limit.</param>
internal sealed record StepTest(double[] SetPoints, double[] Loads, (double Low, double High)[]? Limits = null);

/// <summary>A law at one value of s: K, F, and the F⁻¹ of its conditioning.</summary>
internal sealed record LocalLaw(Matrix<double> Gains, Matrix<double> Feedforward, Matrix<double> Conditioning)
{
    /// <summary>The law that aims at r + T·Δr, so that an output is about T samples sooner at its set point.</summary>
    public static LocalLaw Leading(Matrix<double> gains, Matrix<double> lead)
    {
        Matrix<double> integral = gains.SubMatrix(0, gains.RowCount, gains.ColumnCount - lead.RowCount, lead.RowCount);
        Matrix<double> feedforward = -integral.By(Linear.Identity(lead.RowCount) + lead);
        return new(gains, feedforward, feedforward.PseudoInverse());
    }
}

/// <summary>How a local linear loop answers a step, without noise, until it has come to rest.</summary>
/// <param name="Errors">For each tracked output, its distance above the new set point at each sample, in the window's units.</param>
/// <param name="Inputs">For each input, its change since the start.</param>
/// <param name="HasSettled">False if the loop was still moving when the run ended.</param>
internal sealed record StepResponse(List<double>[] Errors, List<double>[] Inputs, bool HasSettled)
{
    public const int LongestRun = 30_000;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StepResponse Of(Increments increments, Matrix<double> slopes, LocalLaw law, StepTest test, int longest = LongestRun)
    {
        ProcessWindow window = increments.Window;
        (int m, int tracked, int registers) = (window.Inputs, increments.Tracked.Count, window.Registers);
        (Matrix<double> slopeRows, Matrix<double> gainRows) = (slopes.Transpose(), law.Gains.Transpose());
        (Matrix<double> feedRows, Matrix<double> backRows) = (law.Feedforward.Transpose(), law.Conditioning.Transpose());
        List<double>[] errors = [.. test.SetPoints.Select(_ => new List<double>())],
            inputs = [.. test.Loads.Select(_ => new List<double>())];
        double[] x = new double[registers + tracked], seen = new double[registers], ahead = [.. test.SetPoints], fed = new double[m];
        double[] u = new double[m], moves = new double[m], changes = new double[window.Outputs];
        double peak = 0;
        for (int k = 0, lastLoud = registers; k <= 10 + (1.25 * lastLoud); k++)
        {
            for (int i = 0; i < tracked; i++)
            {
                double error = x[registers + i] - ahead[i];
                errors[i].Add(error);
                peak = Math.Max(peak, Math.Abs(error));
                lastLoud = Math.Abs(error) > 0.006 * peak ? Math.Max(k, lastLoud) : lastLoud;
            }

            if (k == longest || !(peak < 1e6))
            {
                return new(errors, inputs, false);
            }

            bool isClamped = false;
            for (int i = 0; i < m; i++)
            {
                double feedback = VectorOps.Dot(x, gainRows.ColumnSpan(i)),
                    demand = u[i] + feedback + VectorOps.Dot(ahead, feedRows.ColumnSpan(i));
                double applied = test.Limits is { } limits ? Math.Clamp(demand, limits[i].Low, limits[i].High) : demand;
                (moves[i], fed[i], u[i], isClamped) = (applied - u[i], applied - u[i] - feedback, applied, isClamped || applied != demand);
                inputs[i].Add(applied);
            }

            for (int i = 0; i < tracked; i++)
            {
                double followed = isClamped ? VectorOps.Dot(fed, backRows.ColumnSpan(i)) : ahead[i];
                (x[registers + i], ahead[i]) = (x[registers + i] - followed, ahead[i] - followed);
            }

            for (int i = 0; i < m; i++)
            {
                window.Push(x, i, moves[i]);
                window.Push(seen, i, moves[i] + (k == 0 ? test.Loads[i] : 0));
            }

            for (int i = 0; i < changes.Length; i++)
            {
                changes[i] = VectorOps.Dot(slopeRows.ColumnSpan(i), seen);
            }

            for (int i = 0; i < changes.Length; i++)
            {
                window.Push(x, window.Drivers + i, changes[i]);
                window.Push(seen, window.Drivers + i, changes[i]);
            }

            for (int i = 0; i < tracked; i++)
            {
                x[registers + i] += changes[increments.Tracked[i]];
            }
        }

        return new(errors, inputs, true);
    }

    /// <summary>How far an output passes its set point, as a share of its step.</summary>
    public double Overshoot(int index) =>
        Math.Max(0, -(Errors[index][0] > 0 ? Errors[index].Min() : Errors[index].Max()) / Errors[index][0]);

    /// <summary>The samples until an output stays within 2 % of its step.</summary>
    public double Settling(int index) =>
        HasSettled
            ? 1 + Errors[index].FindLastIndex(error => Math.Abs(error) > 0.02 * Math.Abs(Errors[index][0]))
            : double.PositiveInfinity;
}
