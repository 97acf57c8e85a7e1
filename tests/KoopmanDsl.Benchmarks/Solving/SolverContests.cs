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

            (Peer peer, double theirs) = Fastest(program, folder.Path);
            if (log == "paper-a")
            {
                // The run that chose the peer is its first of three.
                int round = 0;
                double first = theirs;
                double[] seconds = Clock.Medians(
                    3,
                    () => round++ == 0 ? first : peer.Time(folder.Path, TimeSpan.FromHours(1)),
                    () => Clock.Seconds(() => Clock.Run("dotnet", [tool, "sdp", program])));
                yield return new("`koopman sdp paper-a.dat-s`, whole process", peer.Name, seconds[1], theirs = seconds[0]);
            }

            double verdict = Clock.Medians(3, () => Clock.Seconds(() => Verdict(spec, data)))[0];
            yield return new($"`Lifted` verdict on `{log}.csv`, with any check", $"{peer.Name} on the full program", verdict, theirs);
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
            Mean(row => Math.Max(row[1..].Min() - start, 1e-4)))];
    }

    /// <summary>CSDP's codes up to 3 are verdicts.</summary>
    public static double Csdp(string program, string folder, int threads) =>
        Clock.Seconds(() => Clock.Run("csdp", [program], folder, code => code <= 3, threads));

    /// <summary>Each peer is stopped once it is behind the best so far.</summary>
    private static (Peer Peer, double Seconds) Fastest(string program, string folder)
    {
        string[] sdpa = ["-ds", program, "-o", "out.txt", "-numThreads", "2", "-pt"];
        Peer[] peers =
        [
            new("SDPA, fast preset", "sdpa", [.. sdpa, "1"]), new("SDPA", "sdpa", [.. sdpa, "0"]), new("CSDP", "csdp", [program]),
        ];
        (Peer Peer, double Seconds) best = (null, 3600);
        foreach (Peer peer in peers)
        {
            double seconds = peer.Time(folder, TimeSpan.FromSeconds(best.Seconds));
            best = seconds < best.Seconds ? (peer, seconds) : best;
        }

        return best;
    }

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

    private sealed record Peer(string Name, string Program, string[] Arguments)
    {
        /// <summary>On two threads. Infinite if it is not done within the limit.</summary>
        public double Time(string folder, TimeSpan limit)
        {
            try
            {
                return Clock.Seconds(() => Clock.Run(Program, Arguments, folder, code => code <= (Program == "csdp" ? 3 : 0), 2, limit));
            }
            catch (TimeoutException)
            {
                return double.PositiveInfinity;
            }
        }
    }
}
