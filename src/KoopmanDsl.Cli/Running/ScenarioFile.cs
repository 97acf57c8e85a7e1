using KoopmanDsl.Design.Running;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;
using KoopmanDsl.Simulation;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Cli.Running;

/// <summary>Reads a table of set points, loads and disturbances into a stage for each sample.</summary>
internal sealed class ScenarioFile
{
    private readonly StoredLoop _loop;
    private readonly PlainTable _table;

    // For each set point, each load and each disturbance: the titles that it may have, and the one that it has.
    private readonly string[][] _titles;
    private readonly string?[] _columns;
    private readonly string? _time;

    public ScenarioFile(string path, StoredLoop loop)
    {
        (_loop, _table) = (loop, new(path));
        _titles =
        [
            .. loop.Tracked.Select(signal => RunColumns.SetPoints(loop, signal).Append(loop.Signals[signal].Name).ToArray()),
            .. Enumerable.Range(0, loop.Inputs).Select(input => RunColumns.Loads(loop, input).ToArray()),
            .. loop.Lifting.Disturbances.Select(signal => new[] { signal.Name }),
        ];
        string? Present(IEnumerable<string> titles) => titles.FirstOrDefault(title => _table.Find(title) is not null);
        (_columns, _time) = ([.. _titles.Select(Present)], Present(RunColumns.Times(loop)));
        if (Used.Length == 0)
        {
            throw new CommandException($"{_table.Name} has no set point, load or disturbance of this design. {Help}");
        }
    }

    /// <summary>What to say of columns that mean nothing here. Those of an earlier run are passed over in silence.</summary>
    public string? Unused
    {
        get
        {
            int[] used = [.. Used.Append(_time).OfType<string>().Select(title => _table.Find(title)!.Value.Column)];
            IReadOnlyList<string> all = _table.Find(Used[0])!.Value.Titles;
            string[] others =
                [.. all.Where((title, column) => title.Length > 0 && !used.Contains(column)).Select(title => LogFile.Quote(title))];
            return others.Length == 0 || string.Join(',', all).EndsWith(RunColumns.Ending, StringComparison.Ordinal)
                ? null
                : $"{_table.Name}: nothing is taken from {string.Join(", ", others)}. {Help}";
        }
    }

    private string[] Used => [.. _columns.OfType<string>()];

    private string Help => $"A scenario's columns are '{RunColumns.Time}', and any of "
        + $"{string.Join(", ", _titles.Where(titles => titles.Length > 0).Select(titles => LogFile.Quote(titles[0])))}.";

    /// <summary>With a time column each row holds until the next. Without one, each is a sample. An empty cell changes nothing.</summary>
    public List<Stage> Read()
    {
        (Stage rest, int points) = (_loop.Rest, _loop.Tracked.Length);
        double[] values = [.. rest.SetPoints, .. rest.Loads, .. rest.Disturbances];
        int[] places = [.. Enumerable.Range(0, _columns.Length).Where(place => _columns[place] is not null)];
        double step = (_loop.SampleTime ?? 1) / (_time is null ? 1 : TimeTitle.SecondsPerUnit(_table.Title(_time)) ?? 1);
        (List<Stage> stages, Stage held, double latest) = ([], rest, 0);
        foreach ((long line, double[] row) in _table.Rows(_time is null ? Used : [.. Used, _time]))
        {
            double sample = _time is null ? latest++ : row[^1] >= latest ? Math.Round((latest = row[^1]) / step) : double.NaN;
            if (!(sample < MostSamples))
            {
                throw new CommandException(Invariant($"{_table.Name}, line {line}: ") + (double.IsNaN(sample)
                    ? "the time is missing or runs backwards. Give each row its time since the start, in rising order."
                    : Invariant($"the scenario is longer than the limit of {MostSamples} samples. Count its time from 0, or shorten it.")));
            }

            stages.AddRange(Enumerable.Repeat(held, (int)sample - stages.Count));
            foreach ((int place, double value) in places.Zip(row).Where(cell => !double.IsNaN(cell.Second)))
            {
                values[place] = value;
            }

            held = new(values[..points], values[points..(points + _loop.Inputs)], values[(points + _loop.Inputs)..]);
        }

        return ReferenceEquals(held, rest)
            ? throw new CommandException($"{_table.Name} has no rows. Give one for the start, and one for each change.")
            : [.. stages, held];
    }
}
