using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>The open-loop steps of a linear plant Δy⁺ = J·Δφ, in the window's units.</summary>
/// <param name="window">φ.</param>
/// <param name="horizon">The most samples that a step is followed for.</param>
internal sealed class LinearSteps(ProcessWindow window, int horizon)
{
    // A delay line only shifts a response, so it is left out until the end.
    private readonly ProcessWindow _prompt = window with { Signals = [.. window.Signals.Select(signal => signal with { DeadTime = 0 })] };

    /// <summary>The shape of each output's response to a step of one input or disturbance.</summary>
    public StepShape[] Of(Matrix<double> slopes, int driver)
    {
        int[] signals = [driver, .. Enumerable.Range(window.Drivers, window.Outputs)];
        int[] entries = [.. signals.SelectMany(signal => Enumerable.Range(0, window.Delay).Select(age => window.Entry(signal, age)))];
        double[][] rows = slopes.ToRowArrays();
        double[] gains = Gains(slopes, driver), registers = new double[_prompt.Registers];
        double[][] responses = [.. gains.Select(_ => new double[horizon + 1])];
        bool HasEscaped(int k) => responses.Any(response => !(Math.Abs(response[k]) < Escaped));
        bool HasSettled(int k) => responses.Zip(gains).All(output => StepShape.HasSettled(output.First.AsSpan(0, k), output.Second));
        bool IsOver(int k) => int.IsPow2(k) && (HasEscaped(k) || (k >= ShortestResponse && HasSettled(k)));
        int last = 0;
        for (; last < horizon && !IsOver(last); last++)
        {
            _prompt.Push(registers, driver, 1);
            for (int output = 0; output < responses.Length; output++)
            {
                _prompt.Push(registers, window.Drivers + output, responses[output][last]);
            }

            for (int output = 0; output < responses.Length; output++)
            {
                foreach (int entry in entries)
                {
                    responses[output][last + 1] += rows[output][entry] * registers[entry];
                }
            }
        }

        StepShape Read(double[] response, double gain) => StepShape.Of([.. response.Take(last + 1).TakeWhile(double.IsFinite)], gain);
        return [.. responses.Zip(gains, Read).Select(shape => shape.Delayed(window.Signals[driver].DeadTime))];
    }

    /// <summary>At rest each entry equals its signal, so the outputs solve y = ΣJ·y + ΣJ·u.</summary>
    private double[] Gains(Matrix<double> slopes, int driver)
    {
        double Sum(int output, int signal) => Enumerable.Range(0, window.Delay).Sum(age => slopes[output, window.Entry(signal, age)]);
        int outputs = window.Outputs;
        Matrix<double> balance = CreateMatrix.Dense(outputs, outputs, (i, j) => (i == j ? 1 : 0) - Sum(i, window.Drivers + j));
        return [.. balance.LU().Solve(CreateVector.Dense(outputs, output => Sum(output, driver)))];
    }
}
