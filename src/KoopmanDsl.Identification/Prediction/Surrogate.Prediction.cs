using KoopmanDsl.CompilerServices;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Design;

public sealed partial class Surrogate
{
    private Signal[] WindowSignals => field ??= Lifting.WindowSignals();

    /// <summary>Evaluates Ψ.</summary>
    /// <param name="xi">The window in the user's units: the last inputs, then the last outputs, oldest first.</param>
    /// <param name="z">Receives the <see cref="Size"/> entries of Ψ.</param>
    public void Lift(ReadOnlySpan<double> xi, Span<double> z)
    {
        KoopmanSpans.Require(z, Size);
        _regressors.Observables.Lift(Deviations(xi, WindowSignals, nameof(xi)), z);
    }

    /// <summary>Predicts the outputs that follow a window, or the next state. All three are in the user's units.</summary>
    /// <param name="xi">The window.</param>
    /// <param name="u">The present input.</param>
    /// <param name="y">Receives the outputs.</param>
    public void Predict(ReadOnlySpan<double> xi, ReadOnlySpan<double> u, Span<double> y)
    {
        KoopmanSpans.Require(y, Lifting.Outputs.Count);
        NewPredictor().Predict(Deviations(xi, WindowSignals, nameof(xi)), Deviations(u, Lifting.Inputs, nameof(u)), y);
        AddNominal(y);
    }

    /// <summary>Takes one step in the lifted space, without lifting again.</summary>
    /// <param name="z">The lifted state.</param>
    /// <param name="u">The present input, in the user's units.</param>
    /// <param name="next">Receives the next lifted state. It may be <paramref name="z"/> itself.</param>
    public void Advance(ReadOnlySpan<double> z, ReadOnlySpan<double> u, Span<double> next)
    {
        KoopmanSpans.Require(z, Size);
        KoopmanSpans.Require(next, Size);
        double[] values = new double[Regressors];
        z.CopyTo(values);
        _regressors.Extend(Deviations(u, Lifting.Inputs, nameof(u)), values);
        for (int i = 0; i < Size; i++)
        {
            next[i] = VectorOps.Dot(_rows[i], values);
        }
    }

    /// <summary>Runs the model on its own predictions, lifting again at every step. Everything is in the user's units.</summary>
    /// <param name="xi">The window before the first step.</param>
    /// <param name="inputs">The inputs of one step after another. Empty for a system without inputs.</param>
    /// <param name="outputs">Receives the outputs of one step after another. Its length sets the number of steps.</param>
    /// <returns>
    /// Null, or the step, counted from 0, at which an output passed a million widths of its range.
    /// From that step on the outputs are NaN.
    /// </returns>
    public int? Simulate(ReadOnlySpan<double> xi, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        WindowLayout layout = _regressors.Layout;
        (int m, int p) = (layout.Inputs, layout.Outputs);
        int steps = outputs.Length / p;
        KoopmanSpans.Require(outputs, p, steps);
        KoopmanSpans.Require(inputs, m, steps);
        double[] window = Deviations(xi, WindowSignals, nameof(xi));
        Predictor predictor = NewPredictor();
        for (int step = 0; step < steps; step++)
        {
            double[] input = Deviations(inputs.Slice(step * m, m), Lifting.Inputs, nameof(inputs));
            Span<double> output = outputs.Slice(step * p, p);
            predictor.Predict(window, input, output);
            if (HasDiverged(output))
            {
                outputs[(step * p)..].Fill(double.NaN);
                return step;
            }

            layout.Shift(window, input, output);
            AddNominal(output);
        }

        return null;
    }

    private static double[] Deviations(ReadOnlySpan<double> values, IReadOnlyList<Signal> signals, string name)
    {
        KoopmanSpans.Require(values, signals.Count, name: name);
        double[] deviations = values.ToArray();
        for (int i = 0; i < deviations.Length; i++)
        {
            deviations[i] -= signals[i].Nominal;
        }

        return deviations;
    }

    private bool HasDiverged(ReadOnlySpan<double> output)
    {
        bool isBounded = true;
        for (int i = 0; i < output.Length; i++)
        {
            isBounded &= Math.Abs(output[i]) <= UnboundedWidths * (Lifting.Outputs[i].Max - Lifting.Outputs[i].Min);
        }

        return !isBounded;
    }

    private void AddNominal(Span<double> output)
    {
        for (int i = 0; i < output.Length; i++)
        {
            output[i] += Lifting.Outputs[i].Nominal;
        }
    }
}
