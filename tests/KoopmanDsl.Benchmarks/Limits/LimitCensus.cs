namespace KoopmanDsl.Benchmarks;

/// <summary>Designs each simulated job with limits from three logs, and scores it on its true plant.</summary>
internal static class LimitCensus
{
    private const int Seeds = 3;

    public static int Run(string[] names)
    {
        Console.WriteLine("| Job | Error | Excess | From preferred | Moves | Marks met |\n|---|---|---|---|---|---|");
        foreach (LimitedJob job in LimitedJob.All.Where(job => names.Length == 0 || names.Contains(job.Name)))
        {
            JobSample[][] runs = [.. Enumerable.Range(1, Seeds).Select(seed => job.Programme(job.Tune(seed)))];
            JobScore[] scores = [.. runs.Select(job.Score)];
            string Worst(Func<JobScore, double> figure) => FormattableString.Invariant($"{scores.Max(figure):G3} %");
            int met = runs.Zip(scores).Count(run => job.KeepsInputs(run.First) && run.Second.IsWithin(job.Mark));
            Console.WriteLine(
                $"| {job.Name} | {Worst(s => s.Error)} | {Worst(s => s.Excess)} | {Worst(s => s.FromPreferred)} | {Worst(s => s.Moves)} "
                + $"| {met} of {Seeds} |");
        }

        return 0;
    }
}
