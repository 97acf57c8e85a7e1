using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>
/// The constant term that the data ask for. A surrogate has none, because it takes the operating point for an equilibrium.
/// </summary>
internal sealed class Imbalance
{
    private readonly FactoredData _data;
    private readonly LiftingSpec _lifting;
    private readonly WithConstant _rest;

    // For the output where it is largest, the share of the squared residual that the constant explains.
    private readonly double _explained;

    private Imbalance(FactoredData data, WithConstant rest, double explained) =>
        (_data, _lifting, _rest, _explained) = (data, data.Regressors.Lifting, rest, explained);

    /// <summary>Whether the constant is most of the residual.</summary>
    public bool IsDominant => _explained > DominantShare;

    /// <summary>Fits the outputs again with a constant. Null if the regressors already hold one.</summary>
    public static Imbalance? Of(FactoredData data, Regression regression)
    {
        int[] outputs = data.Outputs;
        double[][] rows = regression.Coefficients([.. outputs, data.Constant]);
        double[] constant = regression.Residual(data.Constant, rows[^1]), offsets = new double[outputs.Length];
        double length = VectorOps.Norm(constant), explained = 0;
        if (length < SpannedConstant * data.Factor.Norm(data.Constant))
        {
            return null;
        }

        for (int i = 0; i < outputs.Length; i++)
        {
            double[] residual = regression.Residual(outputs[i], rows[i]);
            double along = VectorOps.Dot(constant, residual) / length, rounding = RoundedResidual * data.Factor.Norm(outputs[i]);
            explained = Math.Max(explained, Math.Abs(along) > rounding ? along * along / VectorOps.Dot(residual, residual) : 0);
            offsets[i] = along / length;
            VectorOps.AddScaled(-offsets[i], rows[^1], rows[i]);
        }

        return new(data, new(data, new(data.Regressors, rows[..^1]), offsets), explained);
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
        if (freedom < 5 || _explained * freedom <= FlawThresholds.SixSigma * (1 - _explained))
        {
            return null;
        }

        double threshold = IsDominant ? LeastShift : LeastDoubtfulShift;
        double[]? input = HoldingInput(), output = RestingOutput();
        bool IsSmall(double[]? shift, int first) =>
            shift?.Index().All(s => Math.Abs(s.Item) <= threshold * _rest.Scale(first + s.Index)) ?? false;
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

    private Signal[]? Moved(IReadOnlyList<Signal> signals, double[]? deviations)
    {
        double doubt = ShiftDoubt * Math.Sqrt(Math.Max(0, 1 - _explained));
        Signal[]? moved = deviations?.Zip(signals, (move, s) => s with
        {
            Nominal = RoundNumbers.Near(s.Nominal + move, Math.Max(doubt * Math.Abs(move), FinestShift * (s.Max - s.Min))),
        }).ToArray();
        return moved is not null && _explained > 0 && moved.All(s => s.Nominal > s.Min && s.Nominal < s.Max) ? moved : null;
    }

    // The deviations of some signals at which the model rests, with the others at their nominal. Or null.
    private double[]? Rest(int first, int count)
    {
        int[] free = [.. Enumerable.Range(first, count)];
        double[]? point = _rest.RestNear(new double[_lifting.Inputs.Count + _lifting.Outputs.Count], free);
        return point is null ? null : [.. free.Select(signal => point[signal] * _rest.Scale(signal))];
    }

    // The inputs, as deviations, that hold the outputs at their nominal.
    private double[]? HoldingInput() => Rest(0, _lifting.Inputs.Count);

    // The outputs, as deviations, that rest under the nominal input.
    private double[]? RestingOutput() => Rest(_lifting.Inputs.Count, _lifting.Outputs.Count);

    /// <summary>A predictor with constant terms. A signal's unit is its RMS distance from its nominal, or 1 if it never moves.</summary>
    private sealed class WithConstant(FactoredData data, Predictor predictor, double[] offsets) : WindowPlant(predictor.Lifting)
    {
        public override double Scale(int signal) => data.Spread[signal].Rms > 0 ? data.Spread[signal].Rms : 1;

        public override void Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output)
        {
            predictor.Predict(window, input, output);
            VectorOps.AddScaled(1, offsets, output);
        }
    }
}
