namespace KoopmanDsl.Logs.Tables;

/// <summary>The time of arrival that Arduino's serial monitor writes before a line, as in <c>10:00:00.100 -> </c>.</summary>
internal static class SerialStamp
{
    public const int ClockLength = 12;

    /// <summary>The length of the stamp that a line starts with, or 0.</summary>
    public static int Length(ReadOnlySpan<char> line) =>
        line is [_, _, ':', _, _, ':', _, _, '.', _, _, _, ' ', '-', '>', .. var rest] ? line.Length - rest.TrimStart().Length : 0;
}
