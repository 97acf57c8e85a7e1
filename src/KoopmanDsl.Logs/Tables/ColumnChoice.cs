using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Says which columns the wanted names mean, where a number can be a title as well as a position.</summary>
internal static class ColumnChoice
{
    /// <summary>The columns that each name can mean, and a caution if the numbers among the names could have meant others.</summary>
    /// <param name="request">What is wanted.</param>
    /// <param name="header">The header, if there is one.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="prefersTitles">Whether titles win where both readings are possible.</param>
    public static (int[][] Found, string? Doubt) Find(ColumnRequest request, Header? header, int width, bool prefersTitles)
    {
        int[] Titled(string name) => header?.Find(name) ?? [];
        int[] Placed(string name) => ColumnRequest.Position(name) is { } number ? [number - 1] : [];
        int[][] byTitle = [.. request.Names.Select(name => Titled(name) is [_, ..] titled ? titled : Placed(name))];
        int[][] byPosition = [.. request.Names.Select((name, i) => ColumnRequest.Number(name) is null ? byTitle[i] : Placed(name))];
        int differing = Enumerable.Range(0, byTitle.Length).FirstOrDefault(i => !byTitle[i].SequenceEqual(byPosition[i]), -1);
        bool hasNames = request.Names.Any(name => ColumnRequest.Position(name) is null);
        if (differing < 0 || !(hasNames || request.Names.All(name => ColumnRequest.Number(name) is null || Titled(name).Length > 0)))
        {
            return (byPosition, null);
        }

        // Before numbered channels, a first column with no number is the axis, and so no signal.
        int first = ColumnRequest.Number(header!.Titles[0]) is null ? 1 : 0;
        if (byPosition.Take(request.Signals).Any(found => found is [var column] && (column < first || column >= width)))
        {
            return (byTitle, null);
        }

        string name = request.Names[differing].Trim(), position = $"the position of column {name}";
        string title = Invariant($"the title of column {byTitle[differing][0] + 1}");
        return (
            prefersTitles ? byTitle : byPosition,
            $"{name} is ambiguous. It is read as {(prefersTitles ? title : position)}, but is also {(prefersTitles ? position : title)}. "
            + $"Write \"#{name}\" for a position, or \"'{name}'\" for a title.");
    }

    /// <summary>Why the first name that does not mean exactly one column does not, or null.</summary>
    public static KoopmanException? Refusal(string place, IReadOnlyList<string> names, int[][] found, Header? header, int width) =>
        names.Zip(found, (name, columns) => columns switch
        {
            [var column] when column >= 0 && column < width => null,
            [var first, var second, ..] => new KoopmanException(
                Fault.UnreadableLog,
                Invariant($"{place}: columns {first + 1} and {second + 1} both answer to {LogFile.Quote(name)}. ")
                + (header!.Titles[first] == header.Titles[second]
                    ? "Rename one, or give the number."
                    : LogFile.Choices([.. columns.Select(column => header.Titles[column])]))),
            [_] => new(Fault.MissingColumn, Invariant($"{place}: there is no column {name}. The columns are numbered from 1 to {width}.")),
            _ when header is null => new(
                Fault.MissingColumn,
                Invariant($"{place} has no header, and so no column {LogFile.Quote(name)}. Give its number, from 1 to {width}.")),
            _ => new(Fault.MissingColumn, $"{place}: there is no column {LogFile.Quote(name)}. {LogFile.Choices(header.Titles)}"),
        }).FirstOrDefault(refusal => refusal is not null);
}
