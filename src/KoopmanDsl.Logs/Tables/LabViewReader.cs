using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Time;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The rows of a LabVIEW measurement file, without its headers but for the first row of titles.</summary>
/// <remarks>A loop that writes a segment each turn makes one run. A segment that does not follow on in time starts an episode.</remarks>
internal sealed partial class LabViewReader(RowReader rows) : RowReader
{
    private Segment _segment = new(), _previous = new();
    private bool _isInHeader = true, _isFirst = true, _isInSpecial;
    private string[]? _channels;

    // Where each column of the first segment is in this one, if they have moved.
    private int[]? _places;

    public override bool IsUnterminated => rows.IsUnterminated;

    public override ReadOnlySpan<char> this[int column] =>
        _places is null || column >= _places.Length ? rows[column] : _places[column] < 0 ? [] : rows[_places[column]];

    /// <summary>The one way to read a file that starts with this text, or null if it is not LabVIEW's.</summary>
    public static TableFormat? Format(string top, Func<char, RowReader> open)
    {
        char separator = top.StartsWith("LabVIEW Measurement,", StringComparison.Ordinal) || CommaSeparator().IsMatch(top) ? ',' : '\t';
        string stated = DeltaX().Match(top).Groups[separator == ',' ? "plain" : "tabbed"].Value;
        double? step = double.TryParse(stated.Replace(',', '.'), CultureInfo.InvariantCulture, out double dx) && dx > 0 ? dx : null;
        return top.StartsWith("LabVIEW Measurement", StringComparison.Ordinal) && top.Contains("X_Value", StringComparison.Ordinal)
            ? new(() => new LabViewReader(open(separator)), separator) { HasDecimalComma = DecimalComma().IsMatch(top), StatedStep = step }
            : null;
    }

    public override bool MoveNext()
    {
        StartsSegment = false;
        while (rows.MoveNext())
        {
            (Line, Count) = (rows.Line, rows.Count);
            if (_isInSpecial || (!_isInHeader && rows[0] is "***Start_Special***"))
            {
                _isInSpecial = rows[0] is not "***End_Special***";
                continue;
            }

            if (!_isInHeader && rows[0] is "Channels" or "Notes" or "LabVIEW Measurement")
            {
                (_isInHeader, _isFirst, _previous, _segment) = (true, false, _segment, new());
            }

            if (!_isInHeader)
            {
                // LabVIEW puts a lone tab between segments.
                if (!Enumerable.Range(0, Count).All(column => rows[column].IsEmpty))
                {
                    _segment.Rows++;
                    Count = Math.Max(Count, _places is null ? 0 : Array.FindLastIndex(_places, place => place >= 0 && place < Count) + 1);
                    return true;
                }
            }
            else if (TakeHeaderRow())
            {
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => rows.Dispose();

    [GeneratedRegex(@"^Separator\WComma", RegexOptions.Multiline)]
    private static partial Regex CommaSeparator();

    [GeneratedRegex(@"^Decimal_Separator\t,", RegexOptions.Multiline)]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^Delta_X(,(?<plain>[-+.0-9Ee]+)|\t(?<tabbed>[-+.,0-9Ee]+))", RegexOptions.Multiline)]
    private static partial Regex DeltaX();

    // Whether the row is shown. The others hold numbers, and would pass for samples.
    private bool TakeHeaderRow()
    {
        double Value() => TimeCell.Read(rows[1], NumberFormat.Lenient, null, out double value) == CellKind.Number ? value : double.NaN;
        switch (rows[0])
        {
            case "Time": _segment.Clock = Value(); break;
            case "X0": _segment.Start = Value(); break;
            case "Delta_X": _segment.Step = Value(); break;
            case "X_Value":
                (_isInHeader, StartsSegment) = (false, !_isFirst && !_previous.LeadsTo(_segment));
                FindChannels([.. Enumerable.Range(0, rows.Count).Select(column => rows[column].ToString())]);
                break;
        }

        return _isFirst && !_isInHeader;
    }

    // Channels that share a title keep their order. If none has moved, any other title is only a new name.
    private void FindChannels(string[] titles)
    {
        ILookup<string, int> places = titles.Index().ToLookup(title => title.Item, title => title.Index);
        string[] first = _channels ??= titles;
        int[] found = [.. first.Select((title, i) => places[title].Skip(first.AsSpan(0, i).Count(title)).FirstOrDefault(-1))];
        _places = found.Where((place, column) => place >= 0 && place != column).Any() ? found : null;
    }

    private sealed class Segment
    {
        public double Clock { get; set; } = double.NaN;

        public double Start { get; set; } = double.NaN;

        public double Step { get; set; } = double.NaN;

        public long Rows { get; set; }

        // A segment of one row has no step of its own, so only the time column can tell.
        public bool LeadsTo(Segment next) => (Rows == 1 && next.Step == Step)
            || (Math.Abs(next.Step - Step) <= ExactRate * Step && (Follows(next.Start - Start) || Follows(next.Clock - Clock)));

        private bool Follows(double elapsed) => Math.Abs(elapsed - (Rows * Step)) <= MostJitter * Step;
    }
}
