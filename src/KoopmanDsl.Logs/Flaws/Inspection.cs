using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Looks over the rows of one run as they pass, a stretch at a time, and reports their flaws. It changes nothing.</summary>
internal sealed class Inspection(LogPass pass, bool namesFiles)
{
    // A stretch is judged with the end of the one before, so that a last few rows have enough to be compared with.
    private const int CarriedRows = 512;

    private readonly string[] _names = [.. pass.Options.Inputs, .. pass.Options.Outputs];
    private readonly Dictionary<int, (double Period, Place First, int Count)> _wraps = [];
    private readonly List<Sighting> _open = [];
    private bool _hasRepeats;
    private int _judged;

    public IEnumerable<RowBlock> Follow(IEnumerable<RowBlock> blocks)
    {
        var sketch = new Sketch(pass.Options.Inputs.Count, pass.Options.Outputs.Count);
        RowBlock? stretch = null;
        foreach (RowBlock block in blocks)
        {
            if (stretch?.Count >= RowBlock.Capacity)
            {
                Judge(stretch, stretch.Count - SuspectReadings.Reach);
                stretch.DropBefore(stretch.Count - CarriedRows);
                _judged = CarriedRows - SuspectReadings.Reach;
            }

            stretch ??= block.EmptyCopy();
            for (int row = 0; row < block.Count; row++)
            {
                stretch.Add(block, row);
            }

            sketch.Add(block);
            yield return block;
        }

        if (stretch?.Count > 0)
        {
            Judge(stretch, stretch.Count);
            _open.ForEach(found => Report(found, isOpen: false));
            ReportWraps();
            ReportDrift(sketch, stretch.File);
        }
    }

    private void Judge(RowBlock rows, int end)
    {
        ReportRepeats(rows, end);
        CountWraps(rows, end);

        // A frozen stretch that reached the last row judged may go on.
        Sighting[] going = [.. _open];
        _open.Clear();
        foreach ((Suspect suspect, Place first, long lastLine, double value) in going)
        {
            int more = Enumerable.Range(_judged, end - _judged).TakeWhile(row => rows.Values(row)[suspect.Signal] == value).Count();
            long line = more > 0 ? PlaceOf(rows, _judged + more - 1, suspect.Signal).Line : lastLine;
            Report(new(suspect with { Count = suspect.Count + more }, first, line, value), isOpen: _judged + more == end);
        }

        bool IsNews(Suspect suspect) => suspect.First >= _judged && suspect.First < end && !_wraps.ContainsKey(suspect.Signal);
        foreach (Suspect suspect in SuspectReadings.In(rows).Where(IsNews))
        {
            (int first, int signal) = (suspect.First, suspect.Signal);
            int count = suspect.Excess is null ? Math.Min(suspect.Count, end - first) : suspect.Count;
            long lastLine = PlaceOf(rows, first + count - 1, signal).Line;
            Report(
                new(suspect with { Count = count }, PlaceOf(rows, first, signal), lastLine, rows.Values(first)[signal]),
                isOpen: suspect.Excess is null && first + count == end);
        }
    }

    private static Place PlaceOf(RowBlock rows, int row, int signal) => rows.PlaceOf(row, Math.Max(0, signal - rows.Inputs));

    private void Report(Sighting found, bool isOpen)
    {
        if (isOpen)
        {
            _open.Add(found);
            return;
        }

        (Suspect suspect, Place first, long lastLine, double value) = found;
        string length = suspect.Count > 1 ? Invariant($" of {suspect.Count} rows") : "";
        string what = suspect.Excess is not { } excess
            ? Invariant($"is frozen at {value:G7} for {suspect.Count} rows, although it should move")
            : Invariant($"has a spike{length}: {value:G7} is off by {excess:G3}");
        string name = _names[suspect.Signal];
        string message = $"{first}: {LogFile.Quote(name)} {what}. It is kept. To leave it out, {Skip([(first, lastLine)])}.";
        OddValue? odd = suspect.IsIsolated ? new(name, value, IsFiller: false) : null;
        pass.Findings.Add(new(new(WarningKind.SuspectReading, message), first, lastLine) { Odd = odd });
    }

    private void CountWraps(RowBlock rows, int end)
    {
        for (int signal = rows.Inputs; signal < rows.Signals; signal++)
        {
            if (pass.Options.Period?.ContainsKey(_names[signal]) != true && Wraps.In(rows, signal) is var (period, all)
                && all.Where(row => row >= _judged && row < end).ToArray() is [var first, ..] fresh)
            {
                (double Period, Place First, int Count) known = _wraps.GetValueOrDefault(signal, (period, PlaceOf(rows, first, signal), 0));
                _wraps[signal] = known with { Count = known.Count + fresh.Length };
            }
        }
    }

    private void ReportWraps()
    {
        foreach ((int signal, (double period, Place first, int count)) in _wraps)
        {
            string flag = Invariant($"{_names[signal]}={period:G9}");
            string message = Invariant($"{first}: {LogFile.Quote(_names[signal])} wraps round by {period:G9}, as an angle does, ")
                + Invariant($"here{(count > 1 ? $" and at {count - 1} more rows" : "")}. A model takes each wrap for a jump of the plant. ")
                + Invariant($"Set Period = {period:G9} on the output (--period {(flag.Any(char.IsWhiteSpace) ? $"\"{flag}\"" : flag)}).");
            pass.Findings.Add(new(new(WarningKind.WrappedReading, message), first, first.Line) { SpoilsModel = true });
        }
    }

    private string Skip(IEnumerable<(Place First, long Last)> lines) =>
        SkippedLines.Advice(lines, namesFiles, pass.Options.SkipLines is not null);

    private void ReportRepeats(RowBlock rows, int end)
    {
        const int MostNamed = 10;
        Place[] Strays() => [.. RepeatedRows.Stray(rows).Where(row => row >= _judged && row < end).Select(row => rows.PlaceOf(row))];
        if (!_hasRepeats && RepeatedRows.Usual(rows) is > 1 and var repeats)
        {
            _hasRepeats = true;
            Place place = rows.PlaceOf(Enumerable.Range(0, rows.Count).First(row => RepeatedRows.Repeats(rows, row)));
            if (pass.Options.Every < repeats && !pass.Options.IsForAutomatic)
            {
                pass.Findings.Add(
                    WarningKind.RepeatedRows,
                    place,
                    Invariant($"each reading is repeated on {repeats} rows, as when a logger runs faster than its sensor. ")
                    + Invariant($"Set Every = {repeats} (--every {repeats}) to keep one of each."));
            }
        }
        else if (!_hasRepeats && Strays() is [_, ..] copies)
        {
            pass.Findings.Add(
                WarningKind.RepeatedRows,
                copies[0],
                Invariant($"the row repeats the one before, as {copies.Length} rows here do, and the readings are too fine for chance. ")
                + (copies.Length > MostNamed ? "Remove the repeats, or log the time and set Resample = true (--resample)."
                    : $"They are kept. To leave them out, {Skip(copies.Select(copy => (copy, copy.Line)))}."));
        }
    }

    private void ReportDrift(Sketch sketch, LogFile file)
    {
        for (int output = 0; output < sketch.Outputs && !pass.Options.Detrend && !pass.Options.IsForAutomatic; output++)
        {
            if (!_wraps.ContainsKey(sketch.Inputs + output) && Trend.Drift(sketch, output) is { } rise)
            {
                pass.Findings.Add(
                    WarningKind.Drift,
                    Invariant($"{file.Name}: {LogFile.Quote(_names[sketch.Inputs + output])} drifts by {rise:G3} ")
                    + "from the first line to the last, which the inputs do not explain, and a fit would take it for a slow response. "
                    + "If the sensor or the surroundings drift, set Detrend = true (--detrend) to remove the trend.");
            }
        }
    }

    private sealed record Sighting(Suspect Suspect, Place First, long LastLine, double Value);
}
