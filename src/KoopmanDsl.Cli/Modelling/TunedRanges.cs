namespace KoopmanDsl.Cli.Modelling;

/// <summary>The range that <c>tune</c> declares for a signal, from that in the log and from <c>--limits</c> and <c>--safe</c>.</summary>
internal sealed class TunedRanges(TrainingData training, Dictionary<int, Signal> limits, Dictionary<int, double> safe)
{
    public Signal Of(Signal logged, int signal, Invocation invocation)
    {
        Signal rounded = training.Rounded(logged, signal), range = limits.GetValueOrDefault(signal, rounded);
        if (signal < training.Signals.Inputs.End.Value && !limits.ContainsKey(signal))
        {
            // An input's range is never rounded outwards: nothing says that the plant can take more than it was given.
            range = logged;
            invocation.Error.WriteLine(Invariant(
                $"'{range.Name}' is kept to its range in the log, {range.Min} to {range.Max}. Give its true limits with --limits."));
        }

        if (signal >= training.Signals.Columns[training.Signals.Drivers].Length && limits.ContainsKey(signal)
            && (logged.KeepAbove ?? logged.KeepBelow) is null)
        {
            invocation.Warn([Invariant($"--limits gives the output '{logged.Name}' a range for its set points, which the controller does ")
                + Invariant($"not keep it in. To keep it there, use --keep {logged.Name}={range.Min}:{range.Max}.")]);
        }

        double? fallback = safe.TryGetValue(signal, out double value) ? value : null;
        if (fallback < range.Min || fallback > range.Max)
        {
            throw new UsageException(
                Invariant($"--safe puts '{logged.Name}' at {fallback}, outside its limits of {range.Min} to {range.Max}. ")
                + (limits.ContainsKey(signal) ? "Move it inside." : "Those are the log's: give the true ones with --limits."));
        }

        double nominal = Math.Clamp(rounded.Nominal, range.Min, range.Max);
        return nominal != rounded.Nominal && training.GivenNominal.ContainsKey(signal)
            ? throw new UsageException($"The nominal of '{logged.Name}' is outside its limits. Move it inside.")
            : logged with { Min = range.Min, Max = range.Max, Nominal = nominal, Safe = fallback };
    }
}
