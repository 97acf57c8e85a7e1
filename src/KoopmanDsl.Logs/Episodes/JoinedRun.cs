using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Signals with clocks of their own, from one table or several, joined on time.</summary>
internal sealed class JoinedRun : ILogRun
{
    private readonly ITrackSource[] _sources;
    private readonly ColumnRequest _request;

    public JoinedRun(IEnumerable<ITrackSource> sources, ColumnRequest request)
    {
        // A file of one day may not show the order of its dates, and another may.
        (_sources, _request) = ([.. sources], request);
        if (_sources.Select(source => source.Clock?.Order).FirstOrDefault(order => order is not null) is { } shown)
        {
            _sources = [.. _sources.Select(source => source.WithDates(shown))];
        }
    }

    public LogFile File => _sources[0].File;

    private string Names => _sources.Select(source => source.File.Name).Distinct().ToArray() is { Length: <= 3 } few
        ? string.Join(" and ", few)
        : Invariant($"{File.Name} and {_sources.Length - 1} more files");

    /// <summary>Whether the files of some signal overlap in time, as do runs that each start their clock at 0.</summary>
    public bool Overlaps(LogPass pass)
    {
        using var tracks = new Tracks(_request);
        Array.ForEach(_sources, source => source.Load(tracks.All, pass, isAlone: false));
        return tracks.All.Any(track => track.Overlap is not null);
    }

    public IEnumerable<RowBlock> Read(LogPass pass)
    {
        using var tracks = new Tracks(_request);
        bool isAlone = _sources is [WideTable], hasClock = _sources[0].Clock is not null;
        Array.ForEach(_sources, source => source.Load(tracks.All, pass, isAlone));
        if (isAlone && pass.MostRows <= pass.Rows.Start && pass.Options.Rows is not null)
        {
            yield break;
        }

        Require(tracks.All);
        double? wanted = hasClock ? pass.Options.SampleTime / pass.Options.Every : null;
        using var resampler = new Resampler(tracks.All, _request.Inputs, wanted, pass.Options.Resample, pass.Findings);
        foreach (RowBlock block in isAlone ? resampler.Rows() : Within(resampler.Rows(), pass))
        {
            yield return block;
        }

        Account(resampler, pass, hasClock);
    }

    // Rows count the joined samples, since those of each file would cut the signals at different times.
    private static IEnumerable<RowBlock> Within(IEnumerable<RowBlock> blocks, LogPass pass)
    {
        long passed = 0;
        foreach (RowBlock block in blocks.TakeWhile(_ => passed < pass.Rows.End))
        {
            (long before, passed) = (passed, passed + block.Count);
            block.Count = (int)Math.Min(block.Count, pass.Rows.End - before);
            block.DropBefore((int)Math.Clamp(pass.Rows.Start - before, 0, block.Count));
            if (block.Count > 0)
            {
                block[0].Starts |= before <= pass.Rows.Start;
                yield return block;
            }
        }

        pass.CountRows(passed);
    }

    private void Account(Resampler resampler, LogPass pass, bool hasClock)
    {
        string unit = hasClock ? "s" : "rows";
        if (resampler.HasAltered || _sources.Length > 1)
        {
            pass.Findings.Add(
                WarningKind.Resampled,
                Invariant($"{Names}: the signals are joined on time, at a step of {resampler.Step:G4} {unit}. ")
                + $"{resampler.Describe(unit)}.");
        }

        if (hasClock)
        {
            pass.TakeStep(File, "the slowest output", resampler.Step);
        }
    }

    private void Require(Track[] tracks)
    {
        foreach (Track track in tracks.Where(track => track.IsEmpty || track.Overlap is not null))
        {
            throw track.Overlap is var (first, second)
                ? new KoopmanException(
                    Fault.UnreadableLog,
                    $"{first.Name} and {second.Name} both hold {LogFile.Quote(track.Name)} at the same times, "
                    + "so they cannot be joined. Leave one out.")
                : new(Fault.TooFewRows, $"{Names}: {LogFile.Quote(track.Name)} has no sample with a time. Record it again.");
        }
    }

    private sealed class Tracks(ColumnRequest request) : IDisposable
    {
        public Track[] All { get; } =
            [.. FillerScreen.For(request).Select((screen, signal) => new Track(request.Names[signal], screen, request.Period(signal)))];

        public void Dispose() => Array.ForEach(All, track => track.Dispose());
    }
}
