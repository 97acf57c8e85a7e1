using System.Globalization;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Rows counted from 0, without the end.</summary>
internal readonly record struct RowRange(long Start, long End)
{
    public static RowRange Parse(string? text) => text is null
        ? new(0, long.MaxValue)
        : text.Split(':', StringSplitOptions.TrimEntries) is [var from, var to]
            && Bound(from, 0) is { } start && Bound(to, long.MaxValue) is { } end && start < end
        ? new(start, end)
        : throw new KoopmanException(
            Fault.InvalidArgument,
            $"'{text}' is no range of rows. Write a:b with a below b, such as 100:5000, 100: or :5000. "
            + "Rows count from 0, and b is left out.");

    private static long? Bound(string text, long omitted) =>
        text.Length == 0 ? omitted : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long row) ? row : null;
}
