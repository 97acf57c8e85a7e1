using System.Globalization;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The numbers and words that the user declares to stand for a lost reading.</summary>
internal sealed class MissingValues
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly double[] _numbers;

    public MissingValues(string? list)
    {
        string[] items = list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        (IsDeclared, IsEmpty) = (list is not null, items.Length == 0);
        _words = items.ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
        _numbers = [.. items.Select(item => double.TryParse(item, CultureInfo.InvariantCulture, out double x) ? x : double.NaN)];
    }

    /// <summary>Whether there is a list, even an empty one. Then no other number is taken for a filler.</summary>
    public bool IsDeclared { get; }

    public bool IsEmpty { get; }

    public bool Contains(ReadOnlySpan<char> cell, double value) =>
        _words.Contains(cell) || (!double.IsNaN(value) && _numbers.Contains(value));
}
