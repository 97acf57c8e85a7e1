using KoopmanDsl.Design;

namespace KoopmanDsl.Benchmarks;

/// <summary>How good a controller comes of the logs that people have, by kind of experiment.</summary>
internal static class FieldCensus
{
    public static int Run()
    {
        (FieldCase Case, FieldScore? Score)[] outcomes = [.. FieldCase.All.Select(field => (field, Score(field)))];
        Console.WriteLine("| Experiment | Logs | Refused | Error over the best PID's | Worst | Within 1.5 | Settled as promised |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (string name in FieldCase.All.Select(field => field.Experiment).Distinct().Append("all"))
        {
            FieldScore?[] group = [.. outcomes.Where(o => name == "all" || o.Case.Experiment == name).Select(o => o.Score)];
            FieldScore[] scores = [.. group.OfType<FieldScore>()];
            double[] ratios = [.. scores.Select(score => score.OverBestPid).DefaultIfEmpty(double.NaN)];
            string errors = FormattableString.Invariant($"{Math.Exp(ratios.Average(Math.Log)):F2} | {ratios.Max():F2}");
            Console.WriteLine(
                $"| {name} | {group.Length} | {group.Length - scores.Length} | {errors} "
                + $"| {ratios.Count(ratio => ratio <= 1.5)} | {scores.Count(score => score.OverPromise <= 2)} |");
        }

        return 0;
    }

    /// <summary>Null where the log is refused.</summary>
    private static FieldScore? Score(FieldCase field)
    {
        try
        {
            FieldScore score = field.Score(field.Tune());
            Console.Error.WriteLine($"{field}: {score}");
            return score;
        }
        catch (KoopmanException refusal)
        {
            Console.Error.WriteLine($"{field}: {refusal.Message}");
            return null;
        }
    }
}
