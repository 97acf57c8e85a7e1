using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Texts;

/// <summary>Text in which each signal has rows of its own, seen as a historian's table of tag, time and value.</summary>
internal static partial class TaggedTexts
{
    private const string Number = @"[-+]?[0-9.]+([eE][-+]?[0-9]+)?";

    /// <summary>The table that a file with this top makes, or null if it is of no such kind.</summary>
    /// <param name="top">The start of the file.</param>
    /// <param name="lines">All of it.</param>
    /// <param name="delimited">All of it, under each separator.</param>
    public static TableFormat? Format(string top, IEnumerable<TextLine> lines, TableFormat[] delimited)
    {
        IEnumerable<MadeRow> Cells(Match header) => CellsOf(delimited.First(format => format.Separator == header.Groups[1].Value[0]));
        top = top.ReplaceLineEndings("\n");
        IEnumerable<MadeRow>? rows = TraceHeader().Match(top) is { Success: true } trace ? Trace(Cells(trace))
            : HistoryHeader().Match(top) is { Success: true } history ? History(Cells(history))
            : Event().IsMatch(top) && Readings().IsMatch(top) ? EventsAndReadings(lines)
            : null;
        return rows is null ? null : MadeRows.Format(rows) with { HasOnlyTags = true };
    }

    private static IEnumerable<MadeRow> CellsOf(TableFormat format)
    {
        using RowReader rows = format.Open();
        while (rows.MoveNext())
        {
            yield return new(rows.Line, [.. Enumerable.Range(0, rows.Count).Select(column => rows[column].ToString())]);
        }
    }

    // CODESYS writes "0.Variable; name", and below it that variable's "; time; value".
    private static IEnumerable<MadeRow> Trace(IEnumerable<MadeRow> rows)
    {
        yield return new(0, ["tag", "time (ms)", "value"]);
        string? variable = null;
        foreach (MadeRow row in rows)
        {
            if (row.Cells is [{ } key, var name, ..] && VariableKey().IsMatch(key))
            {
                variable = name;
            }
            else if (row.Cells is ["", var time, var value, ..] && variable is not null)
            {
                yield return new(row.Line, [variable, time, value]);
            }
        }
    }

    // Home Assistant writes an entity's attributes in further columns. Each is a tag in the entity's folder.
    private static IEnumerable<MadeRow> History(IEnumerable<MadeRow> rows)
    {
        yield return new(0, ["tag", "time", "value"]);
        MadeRow top = rows.FirstOrDefault(row => row.Cells.Contains("entity_id", StringComparer.OrdinalIgnoreCase), new(0, []));
        int Column(string title) => Array.FindIndex(top.Cells, cell => title.Equals(cell, StringComparison.OrdinalIgnoreCase));
        (int entity, int state, int time) = (Column("entity_id"), Column("state"), Column("last_changed"));
        bool HasTime(MadeRow row) => row.Cells.Length > Math.Max(entity, time) && row.Cells[time] is not "";
        foreach (MadeRow row in rows.Where(row => row.Line > top.Line && time >= 0 && HasTime(row)))
        {
            for (int column = 0; column < Math.Min(row.Cells.Length, top.Cells.Length); column++)
            {
                if (column != entity && column != time && row.Cells[column] is { Length: > 0 } value)
                {
                    string? tag = column == state ? row.Cells[entity] : $"{row.Cells[entity]}/{top.Cells[column]}";
                    yield return new(row.Line, [tag, row.Cells[time], value]);
                }
            }
        }
    }

    // Lines of "name: time value" are events. The other lines are a time and readings, whose tags are the numbers of their columns.
    private static IEnumerable<MadeRow> EventsAndReadings(IEnumerable<TextLine> lines)
    {
        yield return new(0, ["tag", "time", "value"]);
        foreach (TextLine line in lines)
        {
            string[] cells = line.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (cells is [[.. var name, ':'], var time, var value])
            {
                yield return new(line.Number, [name, time, value]);
            }

            for (int column = 1; column < cells.Length && RowShape.StartsAsNumber(cells[0]); column++)
            {
                yield return new(line.Number, [Invariant($"{column + 1}"), cells[0], cells[column]]);
            }
        }
    }

    [GeneratedRegex("""^"?\[key\]"? *([;,\t])[ "]*\[value\]""", RegexOptions.Multiline)]
    private static partial Regex TraceHeader();

    // With a fourth column. Without attributes, the file is a table of tags as it is.
    [GeneratedRegex(
        @"^(?=.*\bentity_id\b)(?=.*\blast_changed\b)[^,;\t\n]*([,;\t])(?:[^,;\t\n]*\1){2}",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HistoryHeader();

    [GeneratedRegex(@"^[0-9]+\.Variable$")]
    private static partial Regex VariableKey();

    [GeneratedRegex($@"^\p{{L}}[\w.]*:[ \t]+{Number}[ \t]+{Number}[ \t]*$", RegexOptions.Multiline)]
    private static partial Regex Event();

    [GeneratedRegex($@"^[ \t]*{Number}([ \t]+{Number})+[ \t]*$", RegexOptions.Multiline)]
    private static partial Regex Readings();
}
