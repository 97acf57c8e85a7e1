using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Chooses the separator or the sheet under which the top of a file gives the wanted columns best.</summary>
internal sealed class TableDetection
{
    private readonly LogFile _file;
    private readonly IReadOnlyList<TableFormat> _formats;
    private readonly ArrayTable? _arrays;
    private readonly Dictionary<TableFormat, (TableHead? Head, KoopmanException? Fault)> _heads = [];

    public TableDetection(LogFile file) => (_file, (_formats, _arrays)) = (file, TableFormat.Candidates(file));

    public LogFile File => _file;

    /// <summary>The top of the file in each format under which it can be read.</summary>
    public IEnumerable<TableHead> Heads => _formats.OrderBy(format => format.IsHidden).Select(f => HeadOf(f).Head).OfType<TableHead>();

    /// <summary>Whether its header says that it is a table of tags.</summary>
    public bool HasTagTitle => Heads.Any(head => head.TopHeader()?.Titles.Any(TagColumns.IsTagTitle) ?? false);

    /// <summary>The best table that has the columns, or why there is none.</summary>
    public Table? Find(ColumnRequest request, out KoopmanException? refusal)
    {
        if (_arrays is not null)
        {
            return _arrays.Locate(request, out refusal);
        }

        List<Attempt> attempts = [];
        List<(double NumberCount, KoopmanException Refusal)> refusals = [];
        foreach (TableFormat format in _formats.Where(format => !format.HasOnlyTags))
        {
            // A quote that never closes under one separator may be plain text under another.
            (TableHead? head, KoopmanException? fault) = HeadOf(format);
            if (head?.Locate(request, out fault) is not { } table)
            {
                refusals.Add((head?.NumberCount ?? double.PositiveInfinity, fault!));
                continue;
            }

            attempts.Add(new(table));
            if (format.Sheet is null && attempts[^1].IsFlawless)
            {
                break;
            }
        }

        refusal = attempts.Count > 0 ? null
            : refusals.Count > 0 ? refusals.MaxBy(refused => refused.NumberCount).Refusal
            : new(Fault.UnreadableLog, $"{_file.Name} has no sheet. Save it again.");
        return attempts.Count == 0 ? null : _formats[0].Sheet is null ? BestSeparated(attempts) : BestSheet(attempts);
    }

    /// <summary>Looks below a preamble that fills the head, and says whether a table may start there.</summary>
    public bool PassPreamble(ColumnRequest request)
    {
        string[] names = [.. request.Names.Where(name => ColumnRequest.Position(name) is null).Select(name => name.Trim().Trim('\''))];
        bool IsStart(RowReader row) => names.Length == 0
            ? !RowShape.IsComment(row) && Enumerable.Range(0, row.Count).Count(c => RowShape.StartsAsNumber(row[c])) >= request.Signals
            : names.All(name => Enumerable.Range(0, row.Count).Any(c => row[c].Contains(name, StringComparison.OrdinalIgnoreCase)));
        bool hasMoved = false;
        foreach (TableHead head in Heads.Where(head => head.IsFull).ToArray())
        {
            using RowReader rows = head.Format.Open();
            for (int row = 0; row < LogLimits.PreambleRows && Advances(rows); row++)
            {
                if (row >= LogLimits.HeadRows - 8 && IsStart(rows))
                {
                    (_heads[head.Format], hasMoved) = (Read(head.Format, rows.Line - (names.Length == 0 ? 2 : 0)), true);
                    break;
                }
            }
        }

        return hasMoved;
    }

    private static bool Advances(RowReader rows)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (KoopmanException)
        {
            // The fault is this separator's. If it is the right one, reading the samples reports it.
            return false;
        }
    }

    // A few bad cells do not count against a separator. Another wins by them only if it gives the same numbers elsewhere.
    private static Table BestSeparated(List<Attempt> attempts)
    {
        Attempt best = attempts.MinBy(attempt => attempt.Rank)!;
        return attempts.Where(other => other.Unread < best.Unread && other.Agrees(best)).DefaultIfEmpty(best).MinBy(a => a.Unread)!.Table;
    }

    private Table BestSheet(List<Attempt> attempts)
    {
        Table best = attempts.MinBy(attempt => (attempt.Samples.Count == 0, attempt.Table.Format.IsHidden))!.Table;
        string sheet = LogFile.Quote(best.Format.Sheet);
        TableFormat? other = attempts.Where(a => a.Table != best && a.Samples.Count > 0).Select(a => a.Table.Format).MinBy(f => f.IsHidden);
        return best with
        {
            OtherSheets = best.Format.IsHidden ? $"{_file.Name}: the hidden sheet {sheet} is read, since no other has the columns. "
                    + "Show it if it is the right one."
                : other is null ? null
                : $"{_file.Name}: only the sheet {sheet} is read, although {(other.IsHidden ? "the hidden sheet " : "")}"
                    + $"{LogFile.Quote(other.Sheet)} has the columns too. Save each run as a file of its own.",
        };
    }

    private (TableHead? Head, KoopmanException? Fault) HeadOf(TableFormat format) =>
        _heads.TryGetValue(format, out var known) ? known : _heads[format] = Read(format, 0);

    private (TableHead? Head, KoopmanException? Fault) Read(TableFormat format, long firstLine)
    {
        try
        {
            return (new(_file, format, firstLine), null);
        }
        catch (KoopmanException fault)
        {
            return (null, fault);
        }
    }

    /// <summary>How well the head of a table reads.</summary>
    private sealed class Attempt
    {
        public Attempt(Table table)
        {
            (HeadRow Row, RowKind Kind, double[] Values)[] rows = [.. table.ReadHead()];
            HeadRow[] read = [.. rows.Where(row => row.Kind is RowKind.Sample or RowKind.Gap).Select(row => row.Row)];
            (Table, Unread) = (table, rows.Count(row => row.Kind is RowKind.Faulty or RowKind.Text));
            Samples = rows.Where(row => row.Kind == RowKind.Sample).ToDictionary(row => row.Row.Line, row => row.Values);
            int textCells = read.Select(row => row.Kinds.Count(kind => kind == CellKind.Text)).Order().ElementAtOrDefault(read.Length / 2);
            Rank = (Samples.Count == 0, Unread > read.Length ? Unread : 0, table.Layout.Widths.Most == 1, textCells);
        }

        public Table Table { get; }

        public int Unread { get; }

        /// <summary>The wanted values, by line.</summary>
        public Dictionary<long, double[]> Samples { get; }

        public (bool HasNoSample, int MostlyUnread, bool IsUnseparated, int TextCells) Rank { get; }

        public bool IsFlawless => Rank == default && Unread == 0;

        public bool Agrees(Attempt other) =>
            2 * other.Samples.Count(row => Samples.GetValueOrDefault(row.Key)?.SequenceEqual(row.Value) ?? false) > other.Samples.Count;
    }
}
