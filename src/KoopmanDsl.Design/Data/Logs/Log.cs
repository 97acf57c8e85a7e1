using KoopmanDsl.CompilerServices;
using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>The files of one declaration, read one after another.</summary>
internal sealed class Log
{
    private readonly RowRange _rows;
    private IReadOnlyList<Warning>? _warnings;

    /// <summary>Takes the files of the given patterns, in place of the options' own path.</summary>
    public Log(LogOptions options, IEnumerable<string> patterns)
    {
        Options = options with { Inputs = [.. options.Inputs], Outputs = [.. options.Outputs] };
        if (options.SampleTime is { } sampleTime && !(sampleTime > 0 && double.IsFinite(sampleTime)))
        {
            throw new KoopmanException(
                Fault.InvalidArgument, Invariant($"The sample time is {sampleTime}. Give a positive number of seconds."));
        }

        if (new ColumnRequest(options).Names.Any(string.IsNullOrWhiteSpace))
        {
            throw new KoopmanException(Fault.InvalidArgument, "A column's name is empty. Give its name, or its number counted from 1.");
        }

        _rows = RowRange.Parse(options.Rows);
        Files = [.. patterns.SelectMany(pattern => LogFiles.Match(pattern, options.BaseFolder))];
    }

    public LogOptions Options { get; }

    public IReadOnlyList<string> Files { get; }

    public IEnumerable<Chunk> Read()
    {
        var findings = new LogFindings();
        var block = new RowBlock(Options.Inputs.Count, Options.Outputs.Count);
        long mostRows = 0;
        foreach (string path in Files)
        {
            var file = new LogFile(path, Options.BaseFolder);
            using var samples = new SampleReader(file, new(Options), _rows, findings);
            var episodes = new EpisodeSplitter(file, Options, findings);
            while (samples.Fill(block))
            {
                foreach (Chunk chunk in episodes.Split(block))
                {
                    yield return chunk;
                }
            }

            episodes.CheckSampleTime(samples.SecondsPerTimeUnit);
            mostRows = Math.Max(mostRows, samples.RowsRead);
        }

        if (Options.Rows is not null && mostRows <= _rows.Start)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"The rows {Options.Rows} lie past the end of '{Options.Path}', which has {mostRows}. Rows count from 0."));
        }

        _warnings = findings.ToWarnings();
    }

    public IReadOnlyList<Warning> Warnings(CancellationToken cancellation)
    {
        foreach (Chunk _ in _warnings is null ? Read() : [])
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return _warnings ?? [];
    }
}
