namespace KoopmanDsl.Design.Tracking;

/// <summary>Counts the trials of a large design, and tells of them often enough that a user can see it move.</summary>
internal sealed class Heartbeat(Action<string>? progress, TimeProvider clock)
{
    /// <summary>With no more values in its window, each stage of a design is over within a second or two.</summary>
    public const int QuietRegisters = 64;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private long _toldAt = clock.GetTimestamp();
    private int _trials;

    public void Beat()
    {
        lock (_gate)
        {
            _trials++;
            if (clock.GetElapsedTime(_toldAt) >= Interval)
            {
                _toldAt = clock.GetTimestamp();
                progress?.Invoke(Invariant($"Working on the law, at trial {_trials}"));
            }
        }
    }
}
