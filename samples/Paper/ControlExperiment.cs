namespace Paper;

/// <summary>The paper's second experiment: closed-loop runs from uniform states, after uniform inputs have filled the window.</summary>
internal static class ControlExperiment
{
    public const int Runs = 100;

    private const int Steps = 600, ShownSteps = 100;
    private const double Tolerance = 1e-6;

    public static void Run(Results results)
    {
        var published = new PublishedRegulator();
        var lqr = new LqrRegulator();
        var structured = new StructuredRegulator();
        Report(
            results, "lifted", "Lifted as published, L = 1", PublishedRegulator.Certificate, Simulate(1, published.Record, published.Step));
        Report(results, "lqr", "LQR on EDMDc, L = 1", LqrRegulator.Certificate, Simulate(1, lqr.Record, lqr.Step));
        Report(
            results, "structured", "Structured, L = 2", StructuredRegulator.Certificate, Simulate(2, structured.Record, structured.Step));
    }

    public static (double[] Outputs, bool Converged)[] Simulate(int delay, Action<double, double> record, Func<double, double> step)
    {
        var random = new Random(1);
        (double[], bool) OneRun()
        {
            var plant = new SimulatedPlant(random);
            Array.ForEach(plant.Excite(delay), sample => record(sample.U, sample.Y));
            double[] outputs = new double[Steps];
            for (int k = 0; k < Steps; k++)
            {
                outputs[k] = plant.Read();
                plant.Apply(step(outputs[k]));
            }

            return (outputs[..ShownSteps], plant.StateNorm < Tolerance);
        }

        return [.. Enumerable.Range(0, Runs).Select(_ => OneRun())];
    }

    private static void Report(
        Results results, string name, string title, KoopmanDsl.Certificate certificate, (double[] Outputs, bool Converged)[] runs)
    {
        string verdict = $"{runs.Count(run => run.Converged)} of {Runs} simulated runs converge";
        Console.WriteLine($"\n{title}: {verdict}\n{certificate}");
        (Curve Curve, bool Converged)[] curves = [.. runs.Select(run =>
            (new Curve("", [.. run.Outputs.Select((y, k) => (k * Plant.SampleTime, y))]), run.Converged))];
        results.Figure($"control-{name}", Figures.Outputs(title, verdict, curves));
        results.Table(
            $"control-{name}", "run,converged,step,y",
            runs.SelectMany((run, index) => run.Outputs.Select((y, k) => new object[] { index, run.Converged ? 1 : 0, k, y })));
    }
}
