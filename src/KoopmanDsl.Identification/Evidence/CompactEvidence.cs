using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>What a log leaves unshown of a compact model. Its rivals are the plants that its slope set was made to cover.</summary>
internal static class CompactEvidence
{
    public static string Summary(IEnumerable<CompactResponse> responses) =>
        Invariant($"The assumed set was sized for {responses.Max(response => response.Plants.Count) - 1} other plants, ")
        + "of this shape and of others, that fit the log about as well.";

    public static IEnumerable<Warning> Warnings(History history, ProcessWindow window, IEnumerable<CompactResponse> responses)
    {
        foreach ((CompactResponse response, Signal output) in responses.Zip(history.Signals.Skip(window.Drivers)))
        {
            double settling = Settling(response.Best.Take(window.Inputs), history.Rows);
            int needed = response.LoadBand * settling > 1 ? LeastSettlingTimesUnderLoad : LeastSettlingTimes;
            if (response.MayReverse)
            {
                yield return new(
                    WarningKind.RivalsDisagree,
                    $"'{output.Name}' drifts back after a move. That was taken for a load, but a slow mode that turns the "
                    + "input's effect round fits a little better, and the loop would not settle on it. "
                    + "A step that is held for ten times as long would tell them apart.");
            }
            else if (needed * settling > history.Rows)
            {
                yield return new(
                    WarningKind.ShortLog,
                    Invariant($"The log is too short to show a slower mode than the model has: it has {history.Rows} rows, ")
                    + Invariant($"and '{output.Name}' takes some {settling:F0} of them to settle."));
            }
        }
    }

    /// <summary>In samples. A path that is slower than the log is an integrator to it, and has no static gain to show.</summary>
    private static double Settling(IEnumerable<ResponsePath> paths, int rows) => paths.Where(path => path.Slowest < rows)
        .Select(path => path.DeadTime - (Math.Log(SettledBand) * Math.Max(path.Lag + path.Sum, path.Slowest)))
        .DefaultIfEmpty()
        .Max();
}
