using KoopmanDsl.Benchmarks;

Dictionary<string, Func<IEnumerable<Comparison>>> groups = new()
{
    ["code"] = GeneratedCodeContests.Run,
    ["fit"] = FitContest.Run,
    ["cholesky"] = CholeskyContest.Run,
    ["sdp"] = SolverContests.Programs,
    ["sdplib"] = SolverContests.Library,
    ["design"] = DesignContests.Run,
    ["tune"] = TuneContests.Run,
    ["wait"] = WaitContests.Run,
    ["limits"] = LimitContests.Run,
    ["rebuild"] = RebuildContest.Run,
};

if (args is [Child.Flag, .. var job])
{
    Child.Work(job);
    return 0;
}

if (args is ["plants", .. var census])
{
    return PlantCensus.Run(census);
}

if (args is ["figures" or "brief", .. var sample])
{
    return FigureCensus.Run(args[0], sample);
}

if (args is ["watch", .. var faults])
{
    return WatchCensus.Run(faults);
}

if (args is ["audit", .. var folder])
{
    return AuditCensus.Run(folder.FirstOrDefault());
}

if (args is ["field"])
{
    return FieldCensus.Run();
}

if (args is ["jobs", .. var jobs])
{
    return LimitCensus.Run(jobs);
}

if (args is ["batch", .. var stride])
{
    return BatchCensus.Run(stride);
}

if (args is ["pid", .. var names])
{
    foreach (SimulatedProcess process in SimulatedProcess.All.Where(process => names.Length == 0 || names.Contains(process.Name)))
    {
        (TextbookPid[] loops, double error) = BestPid.Of(process);
        string settings = string.Join(" and ", loops.AsEnumerable());
        Console.WriteLine(FormattableString.Invariant($"{process.Name}: error {error:F2} % under {settings}"));
    }

    return 0;
}

if (args.Except(groups.Keys).Any())
{
    Console.Error.WriteLine(
        $"Name any of {string.Join(", ", groups.Keys)}, or nothing for all. docs/performance.md lists the peers to install.");
    Console.Error.WriteLine($"Or, for the certificates on random plants: {PlantCensus.Usage}");
    Console.Error.WriteLine($"Or, for the plant's figures and the brief experiment: {FigureCensus.Usage}");
    Console.Error.WriteLine($"Or, for the alarms of a running controller: {WatchCensus.Usage}");
    Console.Error.WriteLine("Or, for controllers from logs as people make them: field");
    Console.Error.WriteLine("Or, for the jobs with limits: jobs [NAME...]");
    Console.Error.WriteLine("Or, for the audit of such controllers: audit [a folder that keeps their designs]");
    Console.Error.WriteLine($"Or, for the batch of 134 processes: {BatchCensus.Usage}, and for a simulated process's best PID: pid [NAME]");
    return 2;
}

List<string> rows = [];
foreach (string group in args.Length > 0 ? args : [.. groups.Keys])
{
    Console.Error.WriteLine($"Measuring {group}...");
    try
    {
        foreach (Comparison comparison in groups[group]())
        {
            rows.Add(comparison.ToString());
            Console.Error.WriteLine(rows[^1]);
        }
    }
    catch (Exception absent) when (absent is SkipException or System.ComponentModel.Win32Exception or DllNotFoundException)
    {
        rows.Add($"| {group}: skipped. {absent.Message.Split('\n')[0]} | | | | |");
    }
}

Console.WriteLine($"\n{Comparison.Header}\n{string.Join('\n', rows)}");
return 0;
