using KoopmanDsl;
using KoopmanDsl.Design;
using MathNet.Numerics;

namespace Paper;

/// <summary>The paper's first experiment: the open-loop error ‖Ψ(ξₖ) − Ψ̌ₖ‖/N of the bilinear surrogate and of EDMDc.</summary>
internal static class PredictionExperiment
{
    private const int Runs = 50, Steps = 20, ReportedStep = 10;

    private static readonly Setting[] Settings =
    [
        new(Delay100Degree1.Spec, Delay100Degree1.Lift),
        new(Delay3Degree2.Spec, Delay3Degree2.Lift),
        new(Delay10Degree2.Spec, Delay10Degree2.Lift),
        new(Delay6Degree3.Spec, Delay6Degree3.Lift),
    ];

    public static void Run(Results results)
    {
        Console.WriteLine(
            $"Open-loop prediction: mean error at step {ReportedStep} over {Runs} simulated runs, each model fitted to 100 trajectories");
        List<object[]> rows = [];
        foreach (SurrogateModel model in Enum.GetValues<SurrogateModel>())
        {
            string kind = model == SurrogateModel.Linear ? "EDMDc" : "bilinear";
            List<Curve> curves = [];
            foreach (Setting setting in Settings)
            {
                var surrogate = Surrogate.Fit(setting.Spec with { Model = model }, SimulatedPlant.Data(setting.Spec, seed: 1));
                var random = new Random(1);
                double[][] runs = [.. Enumerable.Range(0, Runs).Select(_ => Errors(setting, surrogate, new(random)))];
                double[] mean = [.. Enumerable.Range(0, Steps).Select(step => runs.Average(run => run[step]))];
                string name = $"degree {setting.Spec.Degree}, L = {setting.Spec.Delay}";
                Console.WriteLine(
                    $"  {kind,-9}{name,-19}N = {surrogate.Size,-5}"
                    + $"{mean[ReportedStep - 1],9:G3}   rank {surrogate.Rank} of {surrogate.Regressors}"
                    + (surrogate.Rank < surrogate.Regressors ? ": the rank condition fails, so this is the minimum-norm fit" : ""));
                curves.Add(new(name, [.. mean.Select((error, step) => (step + 1.0, error))]));
                rows.AddRange(mean.Select((error, step) =>
                    new object[]
                    {
                        kind, setting.Spec.Degree, setting.Spec.Delay,
                        surrogate.Size, surrogate.Rank, surrogate.Regressors,
                        step + 1, error,
                    }));
            }

            results.Figure(
                $"prediction-{kind.ToLowerInvariant()}",
                Figures.Errors($"Open-loop error, {kind}", $"mean of {Runs} simulated runs", curves));
        }

        results.Table("prediction", "model,degree,delay,size,rank,regressors,step,error", rows);
    }

    /// <summary>The surrogate runs on in the lifted space, and is never lifted again.</summary>
    private static double[] Errors(Setting setting, Surrogate surrogate, SimulatedPlant plant)
    {
        int delay = setting.Spec.Delay;
        (double U, double Y)[] log = plant.Excite(delay + Steps);
        double[] Lifted(int step)
        {
            double[] psi = new double[surrogate.Size];
            setting.Lift(
                [.. log.Skip(step).Take(delay).Select(sample => sample.U), .. log.Skip(step).Take(delay).Select(sample => sample.Y)],
                psi);
            return psi;
        }

        double[] predicted = Lifted(0), errors = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            surrogate.Advance([.. predicted], [log[delay + step].U], predicted);
            errors[step] = Distance.Euclidean(Lifted(step + 1), predicted) / surrogate.Size;
        }

        return errors;
    }

    private sealed record Setting(LiftingSpec Spec, Action<ReadOnlySpan<double>, Span<double>> Lift);
}
