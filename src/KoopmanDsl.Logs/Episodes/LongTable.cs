using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>A historian's table of tag, time and value. The signals are found by their tags, in any order of the rows.</summary>
/// <param name="Tables">The table, once for each of its columns of values.</param>
/// <param name="TagColumn">Counted from 0.</param>
/// <param name="Tags">The signal of each wanted tag.</param>
internal sealed record LongTable(Table[] Tables, int TagColumn, Dictionary<string, int> Tags) : ITrackSource
{
    private const int MostTags = 100_000;

    public LogFile File => Tables[0].File;

    public int[] Signals => [.. Tags.Values.Order()];

    public TimeColumn? Clock => Tables[0].Layout.Clock;

    /// <summary>The file as a long table with some of the signals, or null. The refusal is for the first signal that it lacks.</summary>
    public static LongTable? Of(TableDetection detection, ColumnRequest request, out KoopmanException? refusal)
    {
        static (bool, double) Likelihood(TableHead head) => (head.Format.HasOnlyTags, head.Format.Sheet is null ? head.NumberCount : 0);
        refusal = null;
        foreach (TableHead head in detection.Heads.OrderByDescending(Likelihood))
        {
            if (TagColumns.Of(head) is not { } columns || Open(head, columns, request) is not [_, ..] tables)
            {
                continue;
            }

            var tags = new Header(AllTags(tables[0], columns.Tag));
            string[] names = [.. request.Names.Take(request.Signals)];
            int[][] found = [.. names.Select(name => tags.Find(name) is [_, ..] exact ? exact : ByLastPart(tags.Titles, name))];
            if (Array.FindIndex(found, matches => matches.Length != 1) is >= 0 and var signal)
            {
                string name = LogFile.Quote(names[signal]);
                string choices = LogFile.Choices(found[signal] is [] ? tags.Titles : [.. found[signal].Select(i => tags.Titles[i])]);
                refusal ??= found[signal] is []
                    ? new(Fault.MissingColumn, $"{tables[0].File.Name} is a table of tags, and has no column {name}. {choices}")
                    : throw new KoopmanException(Fault.UnreadableLog, $"{tables[0].File.Name}: several tags answer to {name}. {choices}");
            }

            if (found.Any(matches => matches.Length == 1))
            {
                IEnumerable<(int Signal, int[] Tags)> known = found.Index().Where(s => s.Item is [_]).DistinctBy(s => s.Item[0]);
                return new(tables, columns.Tag, known.ToDictionary(s => tags.Titles[s.Tags[0]], s => s.Signal));
            }
        }

        return null;
    }

    public ITrackSource WithDates(DateOrder order) => this with { Tables = [.. Tables.Select(table => table.WithDates(order))] };

    public void Load(Track[] tracks, LogPass pass, bool isAlone)
    {
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> signals = Tags.GetAlternateLookup<ReadOnlySpan<char>>();
        TableLayout[] layouts = [.. Tables.Select(table => table.Layout)];
        SkippedLines skipped = pass.Skipped.In(File);
        double[] values = new double[2], previous = [.. tracks.Select(_ => double.NaN)];
        bool[] isAnalogue = new bool[tracks.Length];
        using RowReader rows = Tables[0].Format.Open();
        while (rows.MoveNext())
        {
            if (rows.Line < layouts[0].FirstLine || !signals.TryGetValue(rows[TagColumn], out int signal))
            {
                continue;
            }

            int filled =
                Math.Max(0, Array.FindIndex(layouts, layout => layout.Numbers.Parse(rows[layout.Columns[0]], out _) != CellKind.Missing));
            RowKind kind = layouts[filled].Read(rows, values, out int culprit);
            if (kind == RowKind.Faulty && !layouts[filled].Numbers.IsShown)
            {
                kind = (layouts[filled] = Tables[filled].WithLateNumbers()).Read(rows, values, out culprit);
            }

            // Each tag is a switch or not on its own.
            bool isSkipped = skipped.Contains(rows.Line);
            bool isStrayWord = isAnalogue[signal] && double.IsFinite(values[0])
                && CellWords.Switch(rows[layouts[filled].Columns[0]]) is not null;
            if ((kind is RowKind.Faulty or RowKind.Text || isStrayWord) && !isSkipped)
            {
                throw new KoopmanException(Fault.UnreadableLog, layouts[filled].Fault(File, rows, isStrayWord ? 0 : culprit));
            }

            isAnalogue[signal] |= double.IsFinite(values[0]) && values[0] is not (0 or 1);
            if (kind is not (RowKind.Ignored or RowKind.Header or RowKind.Summary)
                && Clock!.Unwrapped(values[1], ref previous[signal]) is var time
                && double.IsFinite(time * Clock.SecondsPerUnit))
            {
                double value = isSkipped ? Reading.LeftOut : double.IsNaN(values[0]) ? Reading.Bad : values[0];
                tracks[signal].Add(time * Clock.SecondsPerUnit, value, new(File, rows.Line));
            }
        }
    }

    private static Table[] Open(TableHead head, TagColumns columns, ColumnRequest request)
    {
        Header? header = head.TopHeader();
        string Name(int column) =>
            header?.Titles.ElementAtOrDefault(column) is { Length: > 0 } title && header.Find(title) is [_] ? title
                : ColumnRequest.At(column);
        ColumnRequest ValueAt(int column) => request.For([], [Name(column)], Name(columns.Time), episode: null);
        Table[] tables = [.. columns.Values.Select(column => head.Locate(ValueAt(column), out _, hasUnits: false)).OfType<Table>()];
        TimeColumn? clock = tables.Length > 0 ? TimeColumn.Of(tables[0]) : null;
        return [.. tables.Select(table => table with
        {
            Head = [],
            Layout = table.Layout with
            {
                Clock = clock,
                Switches = [0],
                Qualities = QualityColumn.Of(table.Layout.Columns[..1], table.Layout.Header, table.Head, isOnlyValue: true),
            },
        })];
    }

    private static List<string> AllTags(Table table, int column)
    {
        HashSet<string> seen = [];
        List<string> tags = [];
        using RowReader rows = table.Format.Open();
        while (tags.Count < MostTags && rows.MoveNext())
        {
            if (rows.Line >= table.Layout.FirstLine && rows[column].Length is > 0 and < 512
                && seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(rows[column]))
            {
                tags.Add(rows[column].ToString());
            }
        }

        return tags;
    }

    // A tag is also found without its server or its folder.
    private static int[] ByLastPart(IReadOnlyList<string> tags, string name) =>
    [
        .. Enumerable.Range(0, tags.Count).Where(i =>
            tags[i].Length > name.Length && tags[i].EndsWith(name, StringComparison.OrdinalIgnoreCase)
                && tags[i][^(name.Length + 1)] is '/' or '\\' or ']'),
    ];
}
