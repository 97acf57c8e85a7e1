using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Works out what each file of a log is, and which of them belong together.</summary>
/// <remarks>A file that has every signal is a run of its own. Files that have only some are joined on time.</remarks>
internal sealed class LogPlan
{
    private readonly LogOptions _options;
    private readonly ColumnRequest _request;
    private readonly int[] _all;
    private readonly List<ILogRun> _runs = [];
    private readonly List<(ITrackSource Source, KoopmanException Refusal)> _partial = [];
    private (TableDetection File, KoopmanException Refusal)? _barren;

    public LogPlan(LogOptions options, IReadOnlyList<LogFile> files)
    {
        (_options, _request) = (options, new(options));
        _all = [.. Enumerable.Range(0, _request.Signals)];
        foreach (LogFile file in files)
        {
            Take(new TableDetection(file), mayBePartial: files.Count > 1 && options.Episode is null);
        }

        if (_partial.Count > 0 || _barren is not null)
        {
            Join();
        }
    }

    public IReadOnlyList<ILogRun> Runs => _runs;

    public bool JoinsFiles => _partial.Count > 0;

    private void Take(TableDetection detection, bool mayBePartial)
    {
        if (detection.Find(_request, out KoopmanException? refusal) is { } table)
        {
            _runs.Add(RunOf(detection, table));
            return;
        }

        KoopmanException? lacking = null;
        LongTable? tags = _options.Episode is null ? LongTable.Of(detection, _request, out lacking) : null;
        if (tags is not null && lacking is null)
        {
            _runs.Add(new JoinedRun([tags], _request));
        }
        else if (mayBePartial && ((ITrackSource?)tags ?? PartOf(detection)) is { } part)
        {
            _partial.Add((part, lacking ?? refusal!));
        }
        else if (tags is null && detection.PassPreamble(_request) && detection.Find(_request, out _) is { } deep)
        {
            _runs.Add(RunOf(detection, deep));
        }
        else
        {
            // A header that offers other names is more to the point than tags that nobody asked for.
            refusal = tags is not null || detection.HasTagTitle ? lacking ?? refusal : refusal;
            _barren = mayBePartial && _barren is null && refusal!.Fault == Fault.MissingColumn ? (detection, refusal)
                : throw _barren?.Refusal ?? refusal!;
        }
    }

    private ILogRun RunOf(TableDetection detection, Table table)
    {
        var wide = new WideTable(TagColumns.Mixture(table) is { } mixture ? table with { Doubt = mixture } : table, _all);
        return OwnClocks(detection, table) is [_, _, ..] clocks ? new JoinedRun(clocks, _request)
            : _options.Resample && wide.Clock is null ? throw new KoopmanException(
                Fault.MissingColumn,
                $"{table.File.Name} has no column that looks like the time, which Resample needs. Name it in Time (--time).")
            : _options.Resample || wide.HasSeveralRates ? new JoinedRun([wide], _request)
            : wide;
    }

    // A historian's sheet has a time column before each signal. They are joined only if they differ.
    private WideTable[] OwnClocks(TableDetection detection, Table table)
    {
        TimeColumn[] clocks = _options.Episode is null ? [.. TimeColumn.Candidates(table, TimeTitle.MentionsTime)] : [];
        IGrouping<TimeColumn?, int>[] groups =
            [.. _all.GroupBy(signal => clocks.LastOrDefault(c => c.Column < table.Layout.Columns[signal]))];
        if (groups.Length < 2 || groups.Any(group => group.Key is null)
            || !groups.Any(group => TimeColumn.Differ(table, groups[0].Key!, group.Key!)))
        {
            return [];
        }

        string[] positions = [.. table.Layout.Columns.Select(ColumnRequest.At)];
        Table?[] parts =
            [.. groups.Select(group => detection.Find(_request.Only([.. group], positions, ColumnRequest.At(group.Key!.Column)), out _))];
        return parts.Contains(null) ? []
            : [.. parts.Zip(groups, (part, group) => new WideTable(part! with { HasUnequalColumns = true }, [.. group]))];
    }

    private WideTable? PartOf(TableDetection detection)
    {
        // Files of one topic or one channel each have the same titles, so a column may be given with its file, as in ch1.csv:5.
        string? Own(string name) => name.Split(':', 2) is [var file, var column] && detection.File.IsCalled(file) ? column : null;
        string[] names = [.. _request.Names.Select(name => Own(name) ?? name)];
        Table? Find(int[] signals, string? time) => detection.Find(_request.Only(signals, names, time), out _);
        int[] found = [.. _all.Where(s => ColumnRequest.Position(_request.Names[s]) is null && Find([s], null) is not null)];
        return found.Length > 0 && (Find(found, _options.Time) ?? Find(found, null)) is { } table ? new(table, found) : null;
    }

    private void Join()
    {
        ITrackSource[] sources = [.. _partial.Select(part => part.Source)];
        int[] counts = [.. _all.Select(signal => sources.Count(source => source.Signals.Contains(signal)))];
        int[] lacking = [.. _all.Where(signal => counts[signal] == 0)];
        if (_barren is var (file, first))
        {
            // A file with none of the signals was most likely meant to have those that no other has.
            bool isMeant = sources.Length > 0 && lacking.Length > 0;
            throw isMeant && file.Find(_request.Only(lacking, _request.Names, null), out KoopmanException? meant) is null ? meant! : first;
        }

        if (lacking.Length > 0)
        {
            throw _partial[0].Refusal;
        }

        foreach ((_, KoopmanException refusal) in _partial.Where(part => part.Source.Clock is null))
        {
            throw new KoopmanException(
                refusal.Fault, $"{refusal.Message} To join it to the other files, name their time column in Time (--time).");
        }

        // Where each run starts its clock again, the first files of each signal make the first run, and so on.
        var whole = new JoinedRun(sources, _request);
        IGrouping<int, ITrackSource>[] runs =
            [.. sources.Index().GroupBy(s => sources.Take(s.Index).Count(o => o.Signals.Intersect(s.Item.Signals).Any()), s => s.Item)];
        bool areRuns = runs.Length > 1 && runs.All(run => run.SelectMany(source => source.Signals).Order().SequenceEqual(_all))
            && whole.Overlaps(new(_options, new(_options.SkipLines), isInspecting: false));
        _runs.AddRange(areRuns ? runs.Select(run => new JoinedRun(run, _request)) : [whole]);
    }
}
