using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The columns that a command names, in vector order: the inputs, the disturbances, then the outputs.</summary>
internal sealed class LoggedSignals(string[] inputs, string[] disturbances, string[] outputs)
{
    public string[] Columns { get; } = [.. inputs, .. disturbances, .. outputs];

    public Range Inputs => ..inputs.Length;

    public Range Disturbances => inputs.Length..^outputs.Length;

    public Range Drivers => ..^outputs.Length;

    public Range Readings => inputs.Length..;

    public Range Outputs => ^outputs.Length..;

    /// <summary>The name of a column's signal. Column 2 would make a poor one: its past would be 2_1.</summary>
    public string Name(int signal)
    {
        string number = Columns[signal].Trim('#', '\''), lettered = (signal < Columns.Length - outputs.Length ? "u" : "y") + number;
        return ColumnRequest.Number(number) is not null && !Columns.Contains(lettered) ? lettered : PlainText.OneLine(Columns[signal]);
    }

    /// <summary>The signal that a flag means by the name of a column or of its signal.</summary>
    public int Find(string name, Option flag, Range among)
    {
        int[] candidates = Enumerable.Range(0, Columns.Length).ToArray()[among];
        IEnumerable<int> Matches(StringComparison how) => candidates.Where(i => name.Equals(Columns[i], how) || name.Equals(Name(i), how));
        return Matches(StringComparison.Ordinal).Concat(Matches(StringComparison.OrdinalIgnoreCase)).Cast<int?>().FirstOrDefault()
            ?? throw new UsageException($"{flag.Name} names '{name}'. Give it for one of {string.Join(", ", Columns[among])}.");
    }

    /// <summary>What a flag gives by name, by the number of the signal.</summary>
    public Dictionary<int, T> Assign<T>(IEnumerable<(string Name, T Value)> items, Option flag, Range among)
    {
        (int Signal, T Value)[] found = [.. items.Select(item => (Find(item.Name, flag, among), item.Value))];
        return found.DistinctBy(item => item.Signal).Count() == found.Length
            ? found.ToDictionary()
            : throw new UsageException($"{flag.Name} names a signal twice.");
    }
}
