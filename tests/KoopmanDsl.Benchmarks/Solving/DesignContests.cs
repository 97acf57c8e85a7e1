using KoopmanDsl.Design;
using KoopmanDsl.Design.Tests;

namespace KoopmanDsl.Benchmarks;

/// <summary>Whole <c>Structured</c> designs in a cold process, from simulating 2,000 episodes to the checked proof.</summary>
internal static class DesignContests
{
    private static readonly (string Plant, int Delay, int Degree)[] Sizes =
    [
        ("paper", 2, 3), ("paper", 2, 4), ("paper", 3, 2), ("paper", 3, 3), ("paper", 4, 2), ("pendulum", 4, 2), ("paper", 6, 2),
        ("paper", 8, 2),
        ("two pendulums", 2, 2), ("two pendulums", 3, 2),
    ];

    public static IEnumerable<Comparison> Run()
    {
        using var folder = new ScratchFolder();
        Design("paper", 2, 2, folder.PathOf("program.dat-s"));
        double[] seconds = Clock.Medians(
            5,
            () => Child.Measure("design", "paper", "2", "2").Seconds,
            () => SolverContests.Csdp(folder.PathOf("program.dat-s"), folder.Path, 1));
        yield return new("Quickstart's design, cold", "CSDP on its deciding program", seconds[0], seconds[1]);
        foreach ((string plant, int delay, int degree) in Sizes)
        {
            (double time, double megabytes) = Child.Measure("design", plant, $"{delay}", $"{degree}");
            yield return new($"Design for {plant}, L = {delay}, degree {degree}, cold", "", time, double.NaN, $", {megabytes:F0} MB");
        }
    }

    public static void Design(string name, int delay, int degree, string export = null)
    {
        PlantEquations plant = TruePlants.Named(name);
        ControllerDesign.Run(new(plant.Lifting(delay, degree)), plant.Simulate(2000, delay + 1, 1), new() { ExportPath = export });
    }
}
