namespace KoopmanDsl.Model.Loops;

/// <summary>Counts of samples. Each stops at its end, so that no run is long enough to overflow one.</summary>
internal static class Counters
{
    public static Value Up(this Variable count, int most) => new Select(count.IsBelow(most), count + 1, most);

    public static Value Down(this Variable count) => new Select(count.Exceeds(0), count - 1, 0);

    public static Value Exceeds(this Variable count, int samples) => new Whole(samples).IsBelow(count);

    public static Value HasReached(this Variable count, int samples) => new Whole(samples).IsAtMost(count);
}
