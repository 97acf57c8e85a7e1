using System.Globalization;

namespace KoopmanDsl.Design;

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

    /// <summary>The number that a name spells, if it is one.</summary>
    public static int? Number(string name) =>
        int.TryParse(name.AsSpan().Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
