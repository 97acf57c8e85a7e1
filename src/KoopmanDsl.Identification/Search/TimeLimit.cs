namespace KoopmanDsl.Identification.Search;

/// <summary>Gives work a deadline that is told apart from the user's cancellation.</summary>
internal static class TimeLimit
{
    /// <summary>Returns false if the time ran out.</summary>
    public static bool Run(TimeSpan time, Action<CancellationToken> work, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (time > TimeSpan.Zero)
        {
            deadline.CancelAfter(time);
        }
        else
        {
            deadline.Cancel();
        }

        try
        {
            work(deadline.Token);
            return true;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return false;
        }
    }
}
