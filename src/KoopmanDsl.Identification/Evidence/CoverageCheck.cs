using KoopmanDsl.Identification.Rivals;
using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>Warns of what the experiment never showed, since no fit to its data can be wrong about that.</summary>
internal static class CoverageCheck
{
    public static IEnumerable<Warning> InputLevels(History history, int commanded) =>
        from input in Enumerable.Range(0, commanded)
        where Levels.Of(history, input) <= 2
        select new Warning(
            WarningKind.TwoLevels,
            $"The input '{history.Signals[input].Name}' was logged at no more than two levels, so the data cannot show how it acts between "
            + "them, which is where the controller works. A curved actuator would void the certificate. "
            + $"Use many levels: {ExcitationCheck.Cure}.");

    public static Warning TooFewForRivals(History history) => new(
        WarningKind.ShortLog,
        Invariant($"The {history.Rows} rows of the data are too few to test the model against any other. ")
        + $"Record a longer log: {ExcitationCheck.Cure}.");

    /// <summary>The warning for a log that ends before its plant has settled a few times, or null.</summary>
    public static Warning? Length(Rival best, int commanded)
    {
        History history = best.History;
        return Enumerable.Range(0, commanded)
            .Where(input => SettlesLate(best.StepResponse(input, history.Means), history.Rows / LeastSettlingTimes))
            .Select(input => new Warning(
                WarningKind.ShortLog,
                Invariant($"The log is too short to show the static gain: it has {history.Rows} rows, and by a good model of them ")
                + Invariant($"a step of '{history.Signals[input].Name}' takes more than {history.Rows / LeastSettlingTimes} to settle. ")
                + $"Record for ten settling times or more: {ExcitationCheck.Cure}."))
            .FirstOrDefault();
    }

    /// <summary>Whether two rivals are far apart on where a step of some input leads, by the time that it should have settled.</summary>
    public static bool GainsDiffer(Rival best, Rival other, int commanded) => Enumerable.Range(0, commanded).Any(input =>
    {
        int samples = Math.Min(best.History.Rows / LeastSettlingTimes, LongestStep);
        double[] End(Rival rival) => rival.StepResponse(input, rival.History.Means).ElementAt(samples);
        (double[] expected, double[] found) = (End(best), End(other));
        return expected.Zip(found, (a, b) => Math.Abs(a - b)).Max() > OtherGain * expected.Max(Math.Abs);
    });

    /// <summary>The warning for a certificate that reaches far beyond the data, or null.</summary>
    /// <param name="history">The data.</param>
    /// <param name="claimed">The values of each output that the certificate covers.</param>
    /// <param name="holdsData">Whether it covers any window of the data.</param>
    public static Warning? Region(History history, IEnumerable<(int Output, double Low, double High)> claimed, bool holdsData)
    {
        string[] unvisited =
        [
            .. from claim in claimed
               let signal = history.Inputs + claim.Output
               let low = history.ToUser(signal, history.Spans[signal].Low)
               let high = history.ToUser(signal, history.Spans[signal].High)
               let width = claim.High - claim.Low
               where Math.Max(low - claim.Low, claim.High - high) > MostUnvisited * width
               select Invariant($"it reaches from {claim.Low:G3} to {claim.High:G3} in '{history.Signals[signal].Name}', ")
                   + Invariant($"which was logged from {low:G3} to {high:G3}"),
            .. holdsData ? Array.Empty<string>() : ["it holds none of their windows"],
        ];
        return unvisited.Length == 0 ? null : new(
            WarningKind.UnvisitedRegion,
            $"The data do not visit the certified region: {string.Join("; ", unvisited)}. So the assumption is not tested there. "
            + "Record data around the operating point, over the range in which the controller will work.");
    }

    /// <summary>Whether a response still moves after so many samples. One that integrates or grows has no static gain to show.</summary>
    private static bool SettlesLate(IEnumerable<double[]> response, int samples)
    {
        double[][][] thirds = [.. response.Take(3 * samples).Chunk(samples)];
        return Enumerable.Range(0, thirds[0][0].Length).Any(output =>
        {
            double Travel(int third) => thirds[third].Max(y => y[output]) - thirds[third].Min(y => y[output]);
            double peak = thirds.Max(third => third.Max(y => y.Max(Math.Abs)));
            return Travel(1) + Travel(2) > SettledBand * peak && Travel(2) < Slowing * Travel(1);
        });
    }
}
