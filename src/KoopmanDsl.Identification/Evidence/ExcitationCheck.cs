using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>Asks whether an input holds something that the readings and its own past do not explain.</summary>
/// <remarks>Under feedback at a fixed set point it does not, and the best fit to the log is then the old controller, inverted.</remarks>
internal sealed class ExcitationCheck
{
    public const string Cure = "'koopman excite' writes a sequence for a good experiment";

    private readonly History _history;
    private readonly int _input;
    private readonly int _lags;
    private readonly Tap[] _ownPast;
    private readonly Tap[] _past;
    private readonly Tap[] _pastAndReadings;

    private ExcitationCheck(History history, int commanded, int input)
    {
        (_history, _input, _lags) = (history, input, history.LongestPast(1, ControllerLags));
        _ownPast = [.. Before(input)];
        _past = [.. _ownPast, .. Enumerable.Range(0, history.Signals.Count).Where(signal => signal != input).SelectMany(Before)];
        _pastAndReadings =
            [.. _past, .. Enumerable.Range(commanded, history.Signals.Count - commanded).Select(signal => new Tap(signal, 0))];
    }

    private string Name => _history.Signals[_input].Name;

    /// <summary>Whether any input was logged under feedback, though with an excitation.</summary>
    /// <exception cref="KoopmanException">An input has no excitation.</exception>
    public static bool FindsFeedback(History history, Inquiry inquiry) =>
        Enumerable.Range(0, inquiry.Commanded)
            .Where(input => history.Spans[input].Low < history.Spans[input].High)
            .Select(input => new ExcitationCheck(history, inquiry.Commanded, input))
            .Aggregate(false, (found, check) => check.FindsFeedback(inquiry.IsCompact) || found);

    private bool FindsFeedback(bool isCompact)
    {
        int[] rows = _history.RowsWith(_lags, 0, MostSampledRows);
        if (rows.Length < RowsPerCoefficient * (_pastAndReadings.Length + 1))
        {
            return false;
        }

        var fit = new TapFit(_history, rows, [.. _pastAndReadings, new(_input, 0)]);
        int target = _pastAndReadings.Length;
        (double all, double own) = (fit.Variance(0, target), fit.Variance(_ownPast.Length, target));
        (double past, double left) = (fit.Variance(_past.Length, target), fit.Variance(target, target));

        // The rows of a long log are a sample of it, and may miss a few steps.
        bool isHeld = rows.All(row => _history[row][_input] == _history[row - 1][_input]);
        if (isHeld || (isCompact && _lags > 1 && rows.All(IsOnARamp)))
        {
            return false;
        }

        if (own < Exact * all)
        {
            throw new KoopmanException(
                Fault.NoExcitation,
                $"The input '{Name}' follows from its own last few values, as a sine or a ramp does, so the log shows the plant at too few "
                + $"frequencies to tell models apart. Record with random steps: {Cure}.");
        }

        // Steps that hold while the readings move were not made from the readings.
        double unexplained = Unexplained - (ChanceDeviations * Math.Sqrt(2.0 * target) / (rows.Length - target));
        if (left > unexplained * own || rows.Count(HoldsWhileReadingsMove) > rows.Length / 3)
        {
            return false;
        }

        // A plant with a direct term explains its input too. Its input can be noise, and its inverse is neither static nor an integrator.
        bool integrates = Math.Abs(fit.Coefficients(target, target)[.._ownPast.Length].Sum() - 1) < NearIntegrator;
        bool isStatic = new TapFit(_history, rows, [.. _pastAndReadings[_past.Length..], new(_input, 0)])
            .Variance(target - _past.Length, target - _past.Length) < (2 * left) + Exact;
        if (past > unexplained * all && !integrates && !isStatic)
        {
            return false;
        }

        // With the loop open, past readings tell nothing of the input that its own past does not.
        bool mayBeDirect = past > unexplained * own && !integrates;
        return left > ExactUnderFeedback * own && RemainderMovesAnOutput() ? !mayBeDirect : throw Unexcited(left / own, mayBeDirect);
    }

    private KoopmanException Unexcited(double unexplained, bool mayBeDirect) => new(
        Fault.NoExcitation,
        Invariant($"The log has no outside excitation: the readings explain {Math.Floor(1000 * (1 - unexplained)) / 10}% ")
        + $"of what is new in each value of '{Name}', and the rest moves no output. "
        + "That is a log taken under feedback at a fixed set point, and its best fit is the old controller, inverted. "
        + $"Record again while stepping the set point, or with a signal added to the input: {Cure}, with --set-points for a closed loop."
        + (mayBeDirect
            ? " A plant whose output answers its input within the same row can give the same numbers. If no controller was running, "
              + "record with steps of the input, which tell the two apart."
            : ""));

    private IEnumerable<Tap> Before(int signal) => Enumerable.Range(1, _lags).Select(lag => new Tap(signal, lag));

    /// <summary>An input that holds is on one too.</summary>
    private bool IsOnARamp(int row) =>
        Math.Pow(_history[row][_input] - (2 * _history[row - 1][_input]) + _history[row - 2][_input], 2) < Exact * Exact;

    private bool HoldsWhileReadingsMove(int row) =>
        _history[row][_input] == _history[row - 1][_input]
        && !_history[row][_history.Inputs..].SequenceEqual(_history[row - 1][_history.Inputs..]);

    /// <summary>What is left of the input may be only its rounding. An excitation shows in the outputs, sooner or later.</summary>
    private bool RemainderMovesAnOutput()
    {
        int known = _pastAndReadings.Length;
        foreach (int ahead in (int[])[1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233])
        {
            int[] rows = _history.RowsWith(_lags, ahead, MostSampledRows);
            if (rows.Length < RowsPerCoefficient * (known + 1))
            {
                break;
            }

            Tap[] outputs = [.. Enumerable.Range(_history.Inputs, _history.Outputs).Select(signal => new Tap(signal, -ahead))];
            var fit = new TapFit(_history, rows, [.. _pastAndReadings, new(_input, 0), .. outputs]);
            if (Enumerable.Range(known + 1, outputs.Length).Any(output =>
                fit.Variance(known + 1, output) < fit.Variance(known, output) * (1 - Math.Max(LeastEffect, BeyondChance / rows.Length))))
            {
                return true;
            }
        }

        return false;
    }
}
