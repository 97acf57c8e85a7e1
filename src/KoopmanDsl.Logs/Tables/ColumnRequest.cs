using System.Globalization;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The columns that are wanted from a table: the inputs, the outputs, then the time and the episode if they are named.</summary>
internal sealed class ColumnRequest(LogOptions options)
{
    public IReadOnlyList<string> Names { get; } =
        [.. options.Inputs, .. options.Outputs, .. new[] { options.Time, options.Episode }.OfType<string>()];

    public int Inputs { get; } = options.Inputs.Count;

    public int Outputs { get; } = options.Outputs.Count;

    public int Signals => Inputs + Outputs;

    /// <summary>The position in <see cref="Names"/>, or −1.</summary>
    public int Time { get; } = options.Time is null ? -1 : options.Inputs.Count + options.Outputs.Count;

    /// <inheritdoc cref="Time"/>
    public int Episode => options.Episode is null ? -1 : Names.Count - 1;

    public MissingValues Missing { get; } = new(options.Missing);

    /// <summary>The readings of a signal that are not declared to be lost ones.</summary>
    public (double Min, double Max) Valid(int signal) =>
        (options.BySignal(options.ValidMin)[signal] ?? double.MinValue, options.BySignal(options.ValidMax)[signal] ?? double.MaxValue);

    /// <summary>After how much a signal wraps round, or null.</summary>
    public double? Period(int signal) => options.BySignal(options.Period)[signal];

    /// <summary>The same options, for other columns.</summary>
    public ColumnRequest For(IEnumerable<string> inputs, IEnumerable<string> outputs, string? time, string? episode) =>
        new(options with { Inputs = [.. inputs], Outputs = [.. outputs], Time = time, Episode = episode });

    /// <summary>The same, for only some of the signals, which have these names.</summary>
    public ColumnRequest Only(int[] signals, IReadOnlyList<string> names, string? time) =>
        For(signals.Where(s => s < Inputs).Select(s => names[s]), signals.Where(s => s >= Inputs).Select(s => names[s]), time, null);

    /// <summary>The name that means a column, counted from 0, whatever the titles are.</summary>
    public static string At(int column) => string.Create(CultureInfo.InvariantCulture, $"#{column + 1}");

    /// <summary>The position that a name can mean, counted from 1: that of 2 or #2.</summary>
    public static int? Position(string name) => Number(name.Trim() is ['#', .. var number] ? number : name);

    /// <summary>The number that a name spells, if it is one.</summary>
    public static int? Number(string name) =>
        int.TryParse(name.AsSpan().Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
