using KoopmanDsl.Design;

namespace KoopmanDsl.Benchmarks;

/// <summary>The full law and the PID design for each process of the batch, from a simulated log, over the true plant's best PID.</summary>
internal static class BatchCensus
{
    public const string Usage = "batch [EVERY]";

    public static int Run(string[] arguments)
    {
        int every = arguments is [var text] && int.TryParse(text, out int given) && given > 0 ? given : 1;
        Report("TrackingDesign", every, data => ControllerDesign.Tune(new TrackingSpec(BatchProcess.Lifting), data));
        Report("PidDesign", every, data => ControllerDesign.Tune(new PidSpec(BatchProcess.Lifting), data));
        return 0;
    }

    private static void Report(string kind, int every, Func<DataSet, TrackingController> design)
    {
        Outcome?[] all = [.. BatchProcess.All.Index().Where(p => p.Index % every == 0).Select(p => Try(p.Item, p.Index, design))];
        Outcome[] found = [.. all.OfType<Outcome>()];
        double Mean(Func<Outcome, double> ratio) => Math.Exp(found.Average(outcome => Math.Log(ratio(outcome))));
        Console.WriteLine(FormattableString.Invariant($"""
            {kind}: {found.Length} of {all.Length} designed. Error over the best PID's, in the geometric mean: {Mean(o => o.All):F3} in all,
            {Mean(o => o.SetPoints):F3} after set points, {Mean(o => o.Loads):F3} after loads. {found.Count(o => o.Loads > 1.05)} lose by more than
            5 % after loads. The highest sensitivity is {found.Max(o => o.Peak):F2}, and {found.Max(o => o.WrongPeak):F2} with a wrong dead time.
            """).ReplaceLineEndings(" "));
    }

    private static Outcome? Try(BatchProcess process, int seed, Func<DataSet, TrackingController> design)
    {
        try
        {
            TrackingController servo = design(process.Experiment(seed));
            ((double setPoints, double loads), (double SetPoints, double Loads) best) = (process.Score(servo.Step), process.BestPid);
            double Peak(double stretch)
            {
                servo.Reset();
                return (process with { Stretch = stretch }).Sensitivity(servo.Step);
            }

            double all = (setPoints + loads) / (best.SetPoints + best.Loads);
            return new(all, setPoints / best.SetPoints, loads / best.Loads, Peak(1), Math.Max(Peak(0.9), Peak(1.1)));
        }
        catch (KoopmanException refusal)
        {
            Console.Error.WriteLine($"{process.Name}: {refusal.Message}");
            return null;
        }
    }

    private sealed record Outcome(double All, double SetPoints, double Loads, double Peak, double WrongPeak);
}
