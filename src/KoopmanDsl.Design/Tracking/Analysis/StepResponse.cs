using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.AnalysisThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What is done to a loop at rest, in the window's units.</summary>
/// <param name="SetPoints">The step of each set point.</param>
/// <param name="Loads">The step that is added to each input, unknown to the law.</param>
/// <param name="Limits">How far each input can move down and up. Null is without limit.</param>
internal sealed record StepTest(double[] SetPoints, double[] Loads, (double Low, double High)[]? Limits = null)
{
    /// <summary>A step that is added to one output's reading, and leaves the plant as it is.</summary>
    public (int Output, double Size)? Offset { get; init; }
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
        var run = new StepRun(increments, slopes, [law], test);
        List<double>[] errors = [.. test.SetPoints.Select(_ => new List<double>())],
            inputs = [.. test.Loads.Select(_ => new List<double>())];
        double peak = 0;
        for (int k = 0, lastLoud = increments.Window.Registers; k <= ExtraSamples + (RunOn * lastLoud); k++)
        {
            for (int i = 0; i < errors.Length; i++)
            {
                double error = run.Error(i)[0];
                errors[i].Add(error);
                peak = Math.Max(peak, Math.Abs(error));
                lastLoud = Math.Abs(error) > QuietShare * peak ? Math.Max(k, lastLoud) : lastLoud;
            }

            if (k == longest || !(peak < Diverged))
            {
                return new(errors, inputs, false);
            }

            run.Advance();
            for (int i = 0; i < inputs.Length; i++)
            {
                inputs[i].Add(run.Inputs[i][0]);
            }
        }

        return new(errors, inputs, true);
    }

    public bool IsClamped(StepTest test) =>
        test.Limits?.Zip(Inputs).Any(input => input.Second.Contains(input.First.Low) || input.Second.Contains(input.First.High)) ?? false;

    /// <summary>How far an output passes its set point, as a share of its step.</summary>
    public double Overshoot(int index) =>
        Math.Max(0, -(Errors[index][0] > 0 ? Errors[index].Min() : Errors[index].Max()) / Errors[index][0]);

    /// <summary>The samples until an output stays within 2 % of its step.</summary>
    public double Settling(int index) =>
        HasSettled
            ? 1 + Errors[index].FindLastIndex(error => Math.Abs(error) > SettledBand * Math.Abs(Errors[index][0]))
            : double.PositiveInfinity;
}
