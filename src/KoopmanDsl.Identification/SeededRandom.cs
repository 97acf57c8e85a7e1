namespace KoopmanDsl.Identification;

/// <summary>SplitMix64. Integer arithmetic only, so a seed gives the same draws on every platform and in every release.</summary>
internal sealed class SeededRandom(long seed)
{
    private ulong _state = unchecked((ulong)seed);

    public double Uniform(double low, double high)
    {
        ulong bits = _state = unchecked(_state + 0x9E3779B97F4A7C15);
        bits = unchecked((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9);
        bits = unchecked((bits ^ (bits >> 27)) * 0x94D049BB133111EB);
        return low + ((high - low) * Math.ScaleB((bits ^ (bits >> 31)) >> 11, -53));
    }

    /// <summary>A value in the range of each signal.</summary>
    public double[] Uniform(IEnumerable<Signal> signals) => [.. signals.Select(signal => Uniform(signal.Min, signal.Max))];
}
