using KoopmanDsl.Symbolics.Liftings;
using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>
/// The constant term that the data ask for. A surrogate has none, because it takes the operating point for an equilibrium.
/// </summary>
internal sealed class Imbalance
{
    private readonly LiftedData _data;
    private readonly LiftingSpec _lifting;
    private readonly Predictor _predictor;
    private readonly double[] _offsets;

    // For the output where it is largest, the share of the squared residual that the constant explains.
    private readonly double _explained;

    private Imbalance(LiftedData data, Predictor predictor, double[] offsets, double explained) =>
        (_data, _lifting, _predictor, _offsets, _explained) = (data, data.Regressors.Lifting, predictor, offsets, explained);

    /// <summary>Whether the constant is most of the residual.</summary>
    /// <remarks>
    /// A square that the lifting misses also leaves a constant, but only 5/9 of it for a uniform signal, and less for most.
    /// </remarks>
    public bool IsDominant => _explained > 0.6;

    /// <summary>Fits the outputs again with a constant. Null if the regressors already hold one.</summary>
    public static Imbalance? Of(LiftedData data, Regression regression)
    {
        int[] outputs = data.Outputs;
        double[][] rows = regression.Coefficients([.. outputs, data.Constant]);
        double[] constant = regression.Residual(data.Constant, rows[^1]), offsets = new double[outputs.Length];
        double length = VectorOps.Norm(constant), explained = 0;
        if (length < 1e-6 * data.Factor.Norm(data.Constant))
        {
            return null;
        }

        for (int i = 0; i < outputs.Length; i++)
        {
            double[] residual = regression.Residual(outputs[i], rows[i]);
            double along = VectorOps.Dot(constant, residual) / length, rounding = 1e-9 * data.Factor.Norm(outputs[i]);
            explained = Math.Max(explained, Math.Abs(along) > rounding ? along * along / VectorOps.Dot(residual, residual) : 0);
            offsets[i] = along / length;
            VectorOps.AddScaled(-offsets[i], rows[^1], rows[i]);
        }

        return new(data, new(data.Regressors, rows[..^1]), offsets, explained);
    }

    /// <summary>The lifting about an equilibrium inside its ranges, with the inputs' nominal moved or else the outputs'. Or null.</summary>
    public LiftingSpec? Balanced(bool movesInputs, bool movesOutputs) =>
        movesInputs && Moved(_lifting.Inputs, HoldingInput()) is { } inputs ? _lifting with { Inputs = inputs }
        : movesOutputs && Moved(_lifting.Outputs, RestingOutput()) is { } outputs ? _lifting with { Outputs = outputs }
        : null;

    /// <summary>The warning, or null if the imbalance could be chance, the lifting's own error, or too small to matter.</summary>
    public string? Describe()
    {
        // The F statistic of the constant must pass six standard deviations.
        long freedom = _data.Factor.Rows - _data.Regressors.Count - 1;
        if (freedom < 5 || _explained * freedom <= 36 * (1 - _explained))
        {
            return null;
        }

        double threshold = IsDominant ? 0.01 : 0.5;
        double[]? input = HoldingInput(), output = RestingOutput();
        bool IsSmall(double[]? shift, int first) =>
            shift?.Index().All(s => Math.Abs(s.Item) <= threshold * Scale(first + s.Index)) ?? false;
        if (IsSmall(input, 0) || IsSmall(output, _lifting.Inputs.Count) || (input is null && output is null && !IsDominant))
        {
            return null;
        }

        return "The operating point is no equilibrium of the fitted model. "
            + (input is null ? "No input was found that makes it one. " : $"The input {Values(_lifting.Inputs, input)} would make it one. ")
            + (output is null ? "" : $"Under the nominal input the model rests at {Values(_lifting.Outputs, output)}. ")
            + "Set the nominal values to an equilibrium.";
    }

    private static string Values(IReadOnlyList<Signal> signals, double[] deviations) =>
        string.Join(", ", signals.Select((signal, i) => Invariant($"{signal.Name} = {signal.Nominal + deviations[i]:G6}")));

    // The move keeps the digits that the data support.
    private Signal[]? Moved(IReadOnlyList<Signal> signals, double[]? deviations)
    {
        double doubt = 0.01 * Math.Sqrt(Math.Max(0, 1 - _explained));
        Signal[]? moved = deviations?.Zip(signals, (move, s) => s with
        {
            Nominal = RoundNumbers.Near(s.Nominal + move, Math.Max(doubt * Math.Abs(move), 1e-11 * (s.Max - s.Min))),
        }).ToArray();
        return moved is not null && _explained > 0 && moved.All(s => s.Nominal > s.Min && s.Nominal < s.Max) ? moved : null;
    }

    // The inputs, as deviations, that hold the outputs at their nominal.
    private double[]? HoldingInput() => FindRest(0, _lifting.Inputs.Count);

    // The outputs, as deviations, that rest under the nominal input.
    private double[]? RestingOutput() => FindRest(_lifting.Inputs.Count, _lifting.Outputs.Count);

    private double Scale(int signal) => _data.Spread[signal].Rms > 0 ? _data.Spread[signal].Rms : 1;

    // Newton's method on some of the signals, with the others at their nominal.
    private double[]? FindRest(int first, int count)
    {
        double[] signals = new double[_lifting.Inputs.Count + _lifting.Outputs.Count];
        double start = VectorOps.Norm(Drift(signals));
        for (int iteration = 0; count > 0 && iteration < 30; iteration++)
        {
            double[] drift = Drift(signals);
            if (VectorOps.Norm(drift) <= (1e-8 * start) + 1e-14)
            {
                return signals[first..(first + count)];
            }

            double[][] slopes = [.. Enumerable.Range(first, count).Select(signal => Slope(signals, signal, drift))];
            if (!slopes.All(slope => VectorOps.Norm(slope) < 1e100))
            {
                break;
            }

            var newton = new LeastSquares(count, 1);
            foreach ((int i, double value) in drift.Index())
            {
                newton.Add([.. slopes.Select(slope => slope[i])], [-value]);
            }

            double[] step = new Regression(newton.Factor(), [.. Enumerable.Range(0, count)]).Coefficients([count])[0];
            VectorOps.AddScaled(1, step, signals.AsSpan(first));
            if (Enumerable.Range(first, count).Any(signal => Math.Abs(signals[signal]) > 1000 * Scale(signal)))
            {
                break;
            }
        }

        return null;
    }

    private double[] Slope(double[] signals, int signal, double[] drift)
    {
        double[] moved = [.. signals];
        double step = 1e-6 * Scale(signal);
        moved[signal] += step;
        return [.. Drift(moved).Select((value, i) => (value - drift[i]) / step)];
    }

    // How far each output moves in one step from a window of constant signals, relative to its size.
    private double[] Drift(double[] signals)
    {
        WindowLayout layout = _data.Regressors.Layout;
        int m = layout.Inputs;
        double[] window = [.. Enumerable.Range(0, layout.Size).Select(layout.Entry).Select(e => signals[e.Signal + (e.IsInput ? 0 : m)])];
        double[] next = new double[layout.Outputs];
        _predictor.Predict(window, signals.AsSpan(0, m), next);
        return [.. next.Select((value, i) => (value + _offsets[i] - signals[m + i]) / Scale(m + i))];
    }
}
