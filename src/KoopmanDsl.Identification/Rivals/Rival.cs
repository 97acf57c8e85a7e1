using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>Another model of the same data. Its signals are those of the <see cref="Evidence.History"/>.</summary>
/// <param name="search">The search that fitted it.</param>
/// <param name="name">What it has that the design's window lacks, in words.</param>
/// <param name="terms">Its terms, in the entries of the memory.</param>
/// <param name="coefficients">A row for each output.</param>
/// <param name="errors">Each output's RMS error, one step ahead.</param>
internal sealed class Rival(RivalSearch search, string name, Monomial[] terms, double[][] coefficients, double[] errors) : IPlant
{
    private readonly TermTable _table = new(terms, search.History, search.Memory);

    public string Name => name;

    /// <summary>The name of its nonlinear terms, or empty.</summary>
    public string Curvature { get; init; } = "";

    public Monomial[] Terms => terms;

    public int Degree { get; } = terms.Max(term => term.Degree);

    public double[] Errors => errors;

    public History History => search.History;

    public PlantMemory Memory => search.Memory;

    /// <summary>The geometric mean of the errors.</summary>
    public double Error => MeanOf(errors);

    /// <summary>The error with a price on each term, so that of two that predict alike the simpler ranks first.</summary>
    public double Score => Error * (1 + ((double)terms.Length / search.Logged.Length));

    public static double MeanOf(IEnumerable<double> errors) =>
        errors.Select(error => Math.Max(error, Rounding)).GeometricMean();

    /// <summary>Whether it remembers more than a window of this length does.</summary>
    public bool RemembersMore(int delay) => terms.SelectMany(term => term.Factors).Any(entry => Memory.IsOlder(entry, delay));

    /// <summary>The present outputs, from a memory that has the present inputs.</summary>
    public double[] Predict(double[] memory)
    {
        Span<double> values = stackalloc double[terms.Length];
        _table.Evaluate(memory, values);
        double[] outputs = new double[coefficients.Length];
        for (int output = 0; output < outputs.Length; output++)
        {
            outputs[output] = VectorOps.Dot(values, coefficients[output]);
        }

        return outputs;
    }

    /// <summary>The present outputs of a memory, less the predicted ones.</summary>
    public double[] Residual(double[] memory) =>
        [.. Predict(memory).Select((predicted, output) => memory[Memory.Present(History.Inputs + output)] - predicted)];

    /// <summary>How far the outputs move in one sample from rest at the operating point.</summary>
    public double[] Offset(double time = 0) => Predict(Memory.AtRest(new double[History.Signals.Count], time));

    public double ToUser(int signal, double value) => History.ToUser(signal, value);

    public double[] Drift(double[] point) => Array.ConvertAll(Residual(Memory.AtRest(point, 0)), residual => -residual);

    public Respond AtRest(double[] point) =>
        From(Memory.AtRest([.. point.Select((value, signal) => History.FromUser(signal, value))], 0), readsAhead: true);

    /// <summary>The rival from a memory on, which it overwrites. Its responses are in the user's units.</summary>
    /// <param name="memory">The memory.</param>
    /// <param name="readsAhead">Whether the response is that of the next sample, which a rival with no direct term can tell.</param>
    /// <param name="disturbance">What is added to the next outputs.</param>
    public Respond From(double[] memory, bool readsAhead, Func<double[]>? disturbance = null) => drivers =>
    {
        foreach ((int input, double value) in drivers.Index())
        {
            memory[Memory.Present(input)] = History.FromUser(input, value);
            if (readsAhead)
            {
                Memory.Backdate(memory, input);
            }
        }

        double[] outputs = Predict(memory), added = disturbance?.Invoke() ?? new double[outputs.Length];
        for (int output = 0, signal = History.Inputs; output < outputs.Length; output++, signal++)
        {
            memory[Memory.Present(signal)] = outputs[output] + added[output];
            outputs[output] = ToUser(signal, memory[Memory.Present(signal)]);
        }

        Memory.Advance(memory);
        return outputs;
    };

    /// <summary>The outputs after a unit step of an input, without end, for the rival linearised at rest at these signals.</summary>
    public IEnumerable<double[]> StepResponse(int input, double[] signals)
    {
        double[] rest = Memory.AtRest(signals, 0), origin = Predict(rest), change = new double[rest.Length];
        double[][] moved = [.. rest.Select((_, entry) => Predict([.. rest.Select((value, i) => value + (i == entry ? Nudge : 0))]))];
        double[][] slopes = [.. origin.Select((value, output) => moved.Select(outputs => (outputs[output] - value) / Nudge).ToArray())];
        for (change[Memory.Present(input)] = 1; ; Memory.Advance(change))
        {
            double[] outputs = [.. slopes.Select(slope => VectorOps.Dot(slope, change))];
            foreach ((int output, double value) in outputs.Index())
            {
                change[Memory.Present(History.Inputs + output)] = value;
            }

            yield return outputs;
        }
    }
}
