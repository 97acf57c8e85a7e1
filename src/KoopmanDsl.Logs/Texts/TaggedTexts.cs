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
    /// <param name="commas">All of it, separated by commas.</param>
    public static TableFormat? Format(string top, IEnumerable<TextLine> lines, TableFormat commas)
    {
        IEnumerable<MadeRow>? rows = top.StartsWith("[key]; [value]", StringComparison.Ordinal) ? Trace(lines)
            : top.StartsWith("entity_id,state,last_changed,", StringComparison.Ordinal) ? History(commas)
            : Event().IsMatch(top) && Readings().IsMatch(top) ? EventsAndReadings(lines)
            : null;
        return rows is null ? null : MadeRows.Format(rows) with { HasOnlyTags = true };
    }

    // CODESYS writes "0.Variable; name", and below it that variable's "; time; value".
    private static IEnumerable<MadeRow> Trace(IEnumerable<TextLine> lines)
    {
        yield return new(0, ["tag", "time (ms)", "value"]);
        string? variable = null;
        foreach (TextLine line in lines)
        {
            string[] cells = line.Text.Split(';', StringSplitOptions.TrimEntries);
            if (cells is [var key, var name, ..] && VariableKey().IsMatch(key))
            {
                variable = name;
            }
            else if (cells is ["", var time, var value, ..] && variable is not null)
            {
                yield return new(line.Number, [variable, time, value]);
            }
        }
    }

    // Home Assistant writes an entity's attributes in further columns. Each is a tag in the entity's folder.
    private static IEnumerable<MadeRow> History(TableFormat commas)
    {
        const int Entity = 0, State = 1, Time = 2;
        using RowReader rows = commas.Open();
        string[] Cells() => [.. Enumerable.Range(0, rows.Count).Select(column => rows[column].ToString())];
        string[] titles = rows.MoveNext() ? Cells() : [];
        yield return new(0, ["tag", "time", "value"]);
        while (rows.MoveNext())
        {
            string[] cells = Cells();
            for (int column = State; column < Math.Min(cells.Length, titles.Length) && cells.Length > Time; column++)
            {
                if (column != Time && cells[column].Length > 0)
                {
                    string tag = column == State ? cells[Entity] : $"{cells[Entity]}/{titles[column]}";
                    yield return new(rows.Line, [tag, cells[Time], cells[column]]);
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

    [GeneratedRegex(@"^[0-9]+\.Variable$")]
    private static partial Regex VariableKey();

    [GeneratedRegex($@"^\p{{L}}[\w.]*:[ \t]+{Number}[ \t]+{Number}[ \t]*\r?$", RegexOptions.Multiline)]
    private static partial Regex Event();

    [GeneratedRegex($@"^[ \t]*{Number}([ \t]+{Number})+[ \t]*\r?$", RegexOptions.Multiline)]
    private static partial Regex Readings();
}
