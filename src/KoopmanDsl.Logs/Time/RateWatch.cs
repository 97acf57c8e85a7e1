using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>Notices that the step of a clock has changed for good, which jitter and a lost sample do not do.</summary>
internal sealed class RateWatch
{
    private readonly List<double> _steps = [];
    private (double Step, double Band)? _rate;
    private long _firstLine;

    /// <summary>Takes the step that leads to a line. Returns the line from which the rate is another, once that is certain.</summary>
    public (long Line, double Before, double After)? Add(double step, long line)
    {
        bool isUsual = _rate is var (usual, band)
            && (Math.Abs(step - usual) <= band || (_steps.Count > 0 && (step > usual) != (_steps[0] > usual)));
        if (step <= 0 || isUsual)
        {
            _steps.Clear();
            return null;
        }

        _firstLine = _steps.Count == 0 ? line : _firstLine;
        _steps.Add(step);
        if (_steps.Count < JitteredSteps && (_steps.Count != ExactSteps || _steps.Max() > (1 + ExactRate) * _steps.Min()))
        {
            return null;
        }

        _steps.Sort();
        (double? before, double after) = (_rate?.Step, _steps[_steps.Count / 2]);
        _rate = (after, Math.Max(OtherRate * after, _steps[3 * _steps.Count / 4] - _steps[_steps.Count / 4]));
        _steps.Clear();
        return before is null ? null : (_firstLine, before.Value, after);
    }
}
