using System.Runtime.InteropServices;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Benchmarks;

/// <summary>On each job's run: a step in C# against its own C, and the solver in that C against DAQP on the same programs.</summary>
/// <remarks>Each step is timed on its own, less the clock's own time, and its median over the rounds counts.</remarks>
internal static class LimitContests
{
    private const int Rounds = 41;

    /// <summary>Names a folder with DAQP's <c>include</c> and a <c>libdaqp.a</c> built with <c>-O3 -march=native -fPIC</c>.</summary>
    private const string Daqp = "KOOPMAN_DAQP";

    private delegate void Entry(int task, int samples, double[] rows, [Out] double[] results, [Out] double[] seconds);

    /// <summary>As in Replay.c.</summary>
    private enum Job
    {
        Reset,
        Step,
        Replay,
        Solve,
        DaqpWarm,
        DaqpRestarted,
    }

    public static IEnumerable<Comparison> Run()
    {
        LimitedApp app = new(Path.Combine(Path.GetTempPath(), "koopman-limits"), LimitedJob.All);
        return LimitedJob.All.SelectMany(job => Of(job, app));
    }

    private static IEnumerable<Comparison> Of(LimitedJob job, LimitedApp app)
    {
        var sheet = ReviewSheet.Of(StoredFileReading.Of(app.Stored(job)).File);
        (PredictiveLayer layer, string daqp) = (((TrackingLaw)sheet.Law).Layer, Environment.GetEnvironmentVariable(Daqp));
        Entry c = Compile(sheet, layer, layer.Plans.Length == 0 ? null : daqp);
        List<bool> isLimited = [];
        c((int)Job.Reset, 0, [], [], []);
        JobSample[] run = job.Programme((setPoints, readings) =>
        {
            double[] results = new double[job.Inputs.Length + 1];
            c((int)Job.Step, 1, [.. setPoints, .. readings], results, []);
            isLimited.Add(((ControllerStatus)results[^1]).HasFlag(ControllerStatus.AtLimit));
            return results[..^1];
        });
        double[] rows = [.. run.SelectMany(at => at.SetPoints.Concat(at.Readings))], commands = [.. run.SelectMany(at => at.Commands)];
        LimitedApp.Replay Native(Job task) => (given, results, seconds) => c((int)task, seconds.Length, given, results, seconds);
        (double[] Results, double[] Seconds)[] steps = Time(rows, commands.Length, run.Length, app.Generated(job), Native(Job.Replay));

        // Replayed readings do not answer the commands, so rounding can grow. The two must part only by that.
        int alike = steps[0].Results.Zip(commands).TakeWhile(u => Math.Abs(u.First - u.Second) < 1e-6).Count() / job.Inputs.Length;
        string note = alike < run.Length ? $", alike for {alike} of {run.Length} steps" : "";
        double Mean(int entrant, bool? limited) =>
            steps[entrant].Seconds.Where((_, k) => isLimited[k] == (limited ?? isLimited[k])).Average();
        yield return new($"{job.Name}: `Step`", "its own C", Mean(0, null), Mean(1, null), note);
        if (isLimited.Contains(false))
        {
            yield return new($"{job.Name}: `Step` with no limit in the way", "its own C", Mean(0, false), Mean(1, false));
        }

        foreach (Comparison solve in daqp is null || layer.Plans.Length == 0 ? [] : AgainstDaqp(job, rows, Native))
        {
            yield return solve;
        }
    }

    /// <summary>DAQP gets the better of two ways to start where the law has been free: from its last active rows, or from none.</summary>
    private static IEnumerable<Comparison> AgainstDaqp(LimitedJob job, double[] rows, Func<Job, LimitedApp.Replay> native)
    {
        LimitedApp.Replay[] entrants = [native(Job.Solve), native(Job.DaqpWarm), native(Job.DaqpRestarted)];
        (double[] Results, double[] Seconds)[] solves = Time(rows, job.Points.Length * job.Inputs.Length, job.Points.Length, entrants);
        double[][] seconds = [.. solves.Select(solve => solve.Seconds.Where(double.IsFinite).ToArray())];
        double gap = solves[0].Results.Zip(solves[2].Results, (ours, theirs) => Math.Abs(ours - theirs)).Max();
        string note = FormattableString.Invariant($", {seconds[0].Length} programs, moves within {gap:G2} of DAQP's");
        yield return new($"{job.Name}: mean solve", "DAQP", seconds[0].Average(), seconds[1..].Min(each => each.Average()), note);
        yield return new($"{job.Name}: worst solve", "DAQP", seconds[0].Max(), seconds[1..].Min(each => each.Max()));
    }

    private static (double[] Results, double[] Seconds)[] Time(double[] rows, int results, int samples, params LimitedApp.Replay[] entrants)
    {
        (double[] Results, double[] Seconds) Once(LimitedApp.Replay replay)
        {
            (double[] found, double[] seconds) = (new double[results], new double[samples]);
            replay(rows, found, seconds);
            return (found, seconds);
        }

        // The runtime compiles a hot method again in the background, after a pause.
        for (int round = 0; round < 4 * Rounds; round++)
        {
            Once(entrants[0]);
            Thread.Sleep(round % Rounds == 0 ? 300 : 0);
        }

        var taken = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(entrants, Once)).ToArray();
        double Median(int entrant, int k) => taken.Select(round => round[entrant].Seconds[k]).Order().ElementAt(Rounds / 2);
        return [.. entrants.Select((_, i) => (taken[0][i].Results, Enumerable.Range(0, samples).Select(k => Median(i, k)).ToArray()))];
    }

    private static Entry Compile(ReviewSheet sheet, PredictiveLayer layer, string daqp)
    {
        string source = File.ReadAllText(Path.Combine(Repository.Root, "tests", "KoopmanDsl.Benchmarks", "Limits", "Replay.c"));
        string[] peer = daqp is null ? []
            : [$"-DZONES={layer.Plans.Length}", "-I", Path.Combine(daqp, "include"), Path.Combine(daqp, "libdaqp.a")];
        return Marshal.GetDelegateForFunctionPointer<Entry>(CPeer.Compile(source, peer, [.. CFiles.Print(new(sheet, "servo"))]));
    }
}
