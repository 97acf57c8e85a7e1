using System.Collections.Concurrent;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>The files of one declaration. Each run of them is read, unwrapped, rid of its drift, inspected, and decimated.</summary>
internal sealed class Log
{
    private readonly LogFile[] _files;
    private readonly SkippedLines _skipped;
    private Knowledge? _knowledge;

    /// <summary>Takes the files of the given patterns, in place of the options' own path.</summary>
    public Log(LogOptions options, IEnumerable<string> patterns)
    {
        Options = options with { Inputs = [.. options.Inputs], Outputs = [.. options.Outputs] };
        string? mistake = options.SampleTime is { } sampleTime && !(sampleTime > 0 && double.IsFinite(sampleTime))
                ? Invariant($"The sample time is {sampleTime}. Give a positive number of seconds.")
            : options.Every is < 1 or > LogLimits.Every
                ? Invariant($"Every is {options.Every}. Give a whole number from 1 to {LogLimits.Every}.")
            : new ColumnRequest(options).Names.Any(string.IsNullOrWhiteSpace)
                ? "A column's name is empty. Give its name, or its number counted from 1."
            : ColumnOptions.Mistake(options);
        _skipped = mistake is null ? new(options.SkipLines) : throw new KoopmanException(Fault.InvalidArgument, mistake);
        _ = RowRange.Parse(options.Rows);
        Files = [.. patterns.SelectMany(pattern => LogFiles.Match(pattern, options.BaseFolder))];
        _files = [.. Files.Select(path => new LogFile(path, options.BaseFolder))];
    }

    public LogOptions Options { get; }

    public IReadOnlyList<string> Files { get; }

    /// <summary>A log of other rows of the same files, whose drift is taken off these too. Their own would centre them anew.</summary>
    public Log? DriftOf { get; init; }

    /// <summary>Whether some of its files have only some of the signals.</summary>
    /// <exception cref="KoopmanException">A file cannot be read, or the files lack a signal.</exception>
    public bool JoinsFiles => Known.Plan.JoinsFiles;

    /// <summary>Whether its values depend on the sample time.</summary>
    public bool Resamples => Known.Plan.Runs.Any(run => run is JoinedRun);

    // It holds for as long as the files stay as they are.
    private Knowledge Known
    {
        get
        {
            (long, DateTime)[] stamps =
                [.. Files.Select(path => new FileInfo(path)).Select(file => (file.Exists ? file.Length : -1, file.LastWriteTimeUtc))];
            return _knowledge is { } known && known.Stamps.SequenceEqual(stamps) ? known : _knowledge = new(stamps, new(Options, _files));
        }
    }

    public IEnumerable<Chunk> Read()
    {
        Knowledge known = Known;
        var pass = new LogPass(Options, _skipped, isInspecting: known.Inspection is null);
        (var chunks, var unwrapping) = (new ChunkCutter(), new Unwrapping(Options));
        double?[]? before = Options.Before is { Count: > 0 } ? Options.BySignal(Options.Before)[..Options.Inputs.Count] : null;
        foreach (ILogRun run in known.Plan.Runs)
        {
            (bool isFirst, var gaps) = (true, new GapRuler());
            IEnumerable<RowBlock> rows = unwrapping.Follow(run.Read(pass));
            rows = Options.Detrend ? (DriftOf ?? this).TrendOf(run).Remove(rows) : rows;
            rows = pass.IsInspecting ? new Inspection(pass, namesFiles: _files.Length > 1).Follow(rows) : rows;
            foreach (Chunk chunk in (Options.Every > 1 ? Decimator.Of(rows, Options.Every) : rows).SelectMany(chunks.Cut))
            {
                // A gap within a run also starts an episode, but the plant did not rest there.
                bool startsAtRest = chunk.StartsEpisode && (isFirst || Options.Episode is not null);
                isFirst = false;
                Chunk measured = gaps.Measured(chunk);
                yield return startsAtRest ? chunk with { Before = before } : measured;
            }
        }

        if (Options.Rows is not null && pass.MostRows <= pass.Rows.Start)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"The rows {Options.Rows} lie past the end of '{Options.Path}', which has {pass.MostRows}. Rows count from 0."));
        }

        known.Inspection ??= pass;
    }

    public IReadOnlyList<Finding> Findings(CancellationToken cancellation) => Inspected(cancellation).Findings.ToList();

    /// <summary>
    /// The seconds between the samples as the files show them, after <see cref="LogOptions.Every"/>. Null if they do not.
    /// </summary>
    public double? FoundSampleTime(CancellationToken cancellation) => Inspected(cancellation).SampleTime;

    private LogPass Inspected(CancellationToken cancellation)
    {
        foreach (Chunk _ in _knowledge?.Inspection is null ? Read() : [])
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return _knowledge!.Inspection!;
    }

    private Trend TrendOf(ILogRun run)
    {
        Knowledge known = Known;
        ILogRun own = known.Plan.Runs.FirstOrDefault(other => other.File.FullPath == run.File.FullPath) ?? run;
        IEnumerable<RowBlock> Rows() => new Unwrapping(Options).Follow(own.Read(new(Options, _skipped, isInspecting: false)));
        return known.Trends.GetOrAdd(own, _ => Trend.Of(Sketch.Of(Rows()), own.File));
    }

    private sealed record Knowledge((long Length, DateTime Written)[] Stamps, LogPlan Plan)
    {
        public ConcurrentDictionary<ILogRun, Trend> Trends { get; } = new();

        /// <summary>The first pass that ran to the end.</summary>
        public LogPass? Inspection { get; set; }
    }
}
