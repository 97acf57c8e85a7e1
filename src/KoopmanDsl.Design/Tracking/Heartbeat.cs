using System.Diagnostics;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Counts the trials of a large design, and tells of them often enough that a user can see it move.</summary>
internal sealed class Heartbeat(Action<string>? progress)
{
    /// <summary>With no more values in its window, each stage of a design is over within a second or two.</summary>
    public const int QuietRegisters = 64;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private long _toldAt = Stopwatch.GetTimestamp();
    private int _trials;

    public void Beat()
    {
        lock (_gate)
        {
            _trials++;
            if (Stopwatch.GetElapsedTime(_toldAt) >= Interval)
            {
                _toldAt = Stopwatch.GetTimestamp();
                progress?.Invoke(Invariant($"Working on the law, at trial {_trials}"));
            }
        }
    }
}
