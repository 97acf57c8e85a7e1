using KoopmanDsl.Design;
using KoopmanDsl.Design.Tests;
using KoopmanDsl.Identification.Summary;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace KoopmanDsl.Benchmarks;

/// <summary>How often the ranges that a certificate prints hold the true plant, and what a brief experiment costs the controller.</summary>
internal static class FigureCensus
{
    public const string Usage = "figures|brief [COUNT [FIRST-SEED]]";

    /// <summary>The manual's seeds.</summary>
    private const int UsualCount = 40, UsualFirstSeed = 1000;

    public static int Run(string name, string[] args)
    {
        (int count, int first) = (UsualCount, UsualFirstSeed);
        if (args.Length > 2 || (args.Length > 0 && !(int.TryParse(args[0], out count) && count > 0))
            || (args.Length > 1 && !(int.TryParse(args[1], out first) && first >= 0 && first <= int.MaxValue - count)))
        {
            Console.Error.WriteLine($"Write: {Usage}");
            return 2;
        }

        int[] seeds = [.. Enumerable.Range(first, count)];
        foreach (string line in name == "figures" ? Figures(seeds) : Brief(seeds))
        {
            Console.WriteLine(line);
        }

        return 0;
    }

    private static IEnumerable<string> Figures(int[] seeds)
    {
        yield return "| Experiment | Gain | Dead time | Time constant |\n|---|---|---|---|";
        foreach (TextbookExperiment experiment in Enum.GetValues<TextbookExperiment>())
        {
            (Figure Found, double True)[][] all = [.. seeds.Select(seed =>
            {
                var plant = TextbookPlant.Drawn(seed);
                var figures = TextbookTrial.Figures(plant, TextbookTrial.Log(plant, experiment, seed));
                Console.Error.WriteLine($"{experiment} {seed}: " + string.Join("; ", figures.Select(Describe)));
                return figures;
            })];
            string Cell(int i) => Invariant($"{all.Count(figures => figures[i].Holds())} of {all.Length}, ")
                + Invariant($"±{all.Select(f => 50 * (f[i].Found.High - f[i].Found.Low) / Math.Abs(f[i].True)).Median():F0}%");
            yield return $"| {experiment} | {Cell(0)} | {Cell(1)} | {Cell(2)} |";
        }
    }

    private static string Describe((Figure Found, double True) figure) =>
        Invariant($"{figure.True:G3} {(figure.Holds() ? "in" : "NOT in")} {figure.Found.Low:G3}..{figure.Found.High:G3}");

    private static IEnumerable<string> Brief(int[] seeds)
    {
        (double Ratio, double Settled)[] results = [.. seeds.Select(seed =>
        {
            (double Mean, double Settled) brief = Score(seed, TextbookExperiment.Brief), full = Score(seed, TextbookExperiment.Full);
            Console.Error.WriteLine(Invariant($"{seed}: {brief.Mean:P1} beside {full.Mean:P1}, settled to {brief.Settled:P1}"));
            return (brief.Mean / full.Mean, brief.Settled);
        })];
        double[] ratios = [.. results.Select(result => result.Ratio).Where(double.IsFinite)];
        yield return Invariant($"Designs from both experiments: {ratios.Length} of {seeds.Length}.");
        yield return Invariant($"The error, brief over long: {ratios.GeometricMean():F2}, and at worst {ratios.Max():F2}.");
        yield return Invariant($"Settled to 5% of the step: {results.Count(result => result.Settled < 0.05)}.");
    }

    private static (double Mean, double Settled) Score(int seed, TextbookExperiment experiment)
    {
        var plant = TextbookPlant.Drawn(seed);
        try
        {
            DataSet log = TextbookTrial.Log(plant, experiment, seed);
            return TextbookTrial.Score(plant, ControllerDesign.Tune(new(TextbookPlant.Lifting), log));
        }
        catch (KoopmanException refusal)
        {
            Console.Error.WriteLine($"{seed}, {experiment}: {refusal.Message}");
            return (double.NaN, double.NaN);
        }
    }
}
