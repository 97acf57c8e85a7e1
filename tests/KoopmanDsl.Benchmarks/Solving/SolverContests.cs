using KoopmanDsl.Design;
using KoopmanDsl.Design.Tests;
using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Benchmarks;

internal static class SolverContests
{
    public static IEnumerable<Comparison> Programs()
    {
        using var folder = new ScratchFolder();
        string tool = Path.Combine(Repository.Root, "src", "KoopmanDsl.Cli", "bin", "Release", "net10.0", "KoopmanDsl.Cli.dll");
        foreach (string log in (string[])["paper-a", "paper-b"])
        {
            (DesignSpec spec, DataSet data) = (LiftedLogs.Spec(log) with { AllowRefutedBound = true }, LiftedLogs.Load(log));
            string program = log == "paper-a" ? Repository.Shared("reference/paper-a.dat-s") : folder.PathOf("full.dat-s");
            if (!File.Exists(program))
            {
                ControllerDesign.OptimalRho(spec, data, new() { ExportPath = program });
            }

            (string Name, Func<double> Time) peer = Peers(program, folder.Path).MinBy(candidate => candidate.Time());
            double[] seconds = Clock.Medians(
                3,
                peer.Time,
                () => Clock.Seconds(() => Verdict(spec, data)),
                () => log == "paper-a" ? Clock.Seconds(() => Clock.Run("dotnet", [tool, "sdp", program])) : 0);
            if (log == "paper-a")
            {
                yield return new("`koopman sdp paper-a.dat-s`, whole process", peer.Name, seconds[2], seconds[0], 0.5);
            }

            yield return new(
                $"`Lifted` verdict on `{log}.csv`, with any check", $"{peer.Name} on the full program", seconds[1], seconds[0], 0.1);
        }
    }

    public static IEnumerable<Comparison> Library()
    {
        using var folder = new ScratchFolder();
        double[][] seconds =
        [
            .. Directory.GetFiles(Repository.Shared("sdplib"), "*.dat-s").Select(file => Clock.Medians(
                5,
                () => Clock.Seconds(() => new InteriorPointSolver().Solve(SdpaReader.Read(file), new())),
                () => Csdp(file, folder.Path, 1),
                () => Csdp(file, folder.Path, 2))),
        ];

        // Ours is timed inside a warm process, so CSDP's time to start is taken off.
        string nothing = folder.Write("nothing.dat-s", "1\n1\n1\n1\n1 1 1 1 1\n");
        double start = Clock.Medians(11, () => Csdp(nothing, folder.Path, 1))[0];
        double Mean(Func<double[], double> time) => Math.Exp(seconds.Average(row => Math.Log(time(row))));
        return [new(
            $"SDPLIB, geometric mean of {seconds.Length}, warm", "CSDP, less its start-up", Mean(row => row[0]),
            Mean(row => Math.Max(row[1..].Min() - start, 1e-4)), 1)];
    }

    /// <summary>CSDP's codes up to 3 are verdicts.</summary>
    public static double Csdp(string program, string folder, int threads) =>
        Clock.Seconds(() => Clock.Run("csdp", [program], folder, code => code <= 3, threads));

    private static (string Name, Func<double> Time)[] Peers(string program, string folder) =>
    [
        ("CSDP", () => Csdp(program, folder, 2)),
        ("SDPA", () => Sdpa(program, folder, preset: 0)),
        ("SDPA, fast preset", () => Sdpa(program, folder, preset: 1)),
    ];

    private static double Sdpa(string program, string folder, int preset) =>
        Clock.Seconds(() =>
            Clock.Run("sdpa", ["-ds", program, "-o", "out.txt", "-numThreads", "2", "-pt", $"{preset}"], folder, threads: 2));

    private static void Verdict(DesignSpec spec, DataSet data)
    {
        try
        {
            ControllerDesign.Run(spec, data);
        }
        catch (KoopmanException verdict) when (verdict.Fault == Fault.Infeasible)
        {
            // That is a verdict too.
        }
    }
}
