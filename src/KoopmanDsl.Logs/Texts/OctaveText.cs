using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Texts;

/// <summary>The matrices of Octave's text format, side by side. Time runs along the longer side of each.</summary>
internal static partial class OctaveText
{
    /// <summary>Each matrix is read through a stream of its own.</summary>
    private const int MostMatrices = 64;

    /// <summary>The table of those that are as long as most are, or null if this is no such file. One matrix is a table as it is.</summary>
    public static TableFormat? Format(string top, IEnumerable<TextLine> lines)
    {
        Matrix[] all = Variable().IsMatch(top) ? [.. Matrices(lines).Take(MostMatrices)] : [];
        Matrix[]? usual = all.GroupBy(matrix => matrix.Length).MaxBy(alike => (alike.Count(), alike.Key))?.ToArray();
        return all.Length > 1 ? MadeRows.Format(Rows(usual!, lines)) : null;
    }

    // The line above it, which says who made the file, is the user's to change.
    [GeneratedRegex(@"# name: \w+\s+# type: ")]
    private static partial Regex Variable();

    private static IEnumerable<Matrix> Matrices(IEnumerable<TextLine> lines)
    {
        (string name, string type, int rows) = ("", "", 0);
        foreach (TextLine line in lines.Where(line => line.Text.StartsWith('#')))
        {
            (string key, string value) = line.Text.Split(": ", 2) is [var before, var after] ? (before, after.Trim()) : ("", "");
            int count = int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : 0;
            (name, type, rows) = (key == "# name" ? value : name, key == "# type" ? value : type, key == "# rows" ? count : rows);
            if (key == "# columns" && type is "matrix" or "float matrix"
                && Math.Max(rows, count) > 1 && Math.Min(rows, count) is > 0 and <= LogLimits.Columns / MostMatrices)
            {
                yield return new(name, rows, count, line.Number + 1);
            }
        }
    }

    private static IEnumerable<MadeRow> Rows(Matrix[] matrices, IEnumerable<TextLine> lines)
    {
        yield return new(0, [.. matrices.SelectMany(matrix => matrix.Titles)]);
        IEnumerator<string?[]>[] samples = [.. matrices.Select(matrix => matrix.Samples(lines).GetEnumerator())];
        try
        {
            for (long row = 1; samples.All(sample => sample.MoveNext()); row++)
            {
                yield return new(row, [.. samples.SelectMany(sample => sample.Current)]);
            }
        }
        finally
        {
            Array.ForEach(samples, sample => sample.Dispose());
        }
    }

    private sealed record Matrix(string Name, int Rows, int Columns, long FirstLine)
    {
        public int Length => Math.Max(Rows, Columns);

        public IEnumerable<string> Titles => Enumerable.Range(1, Width)
            .Select(i => Width == 1 ? Name : Columns > Rows ? Invariant($"{Name}({i},:)") : Invariant($"{Name}(:,{i})"));

        private int Width => Math.Min(Rows, Columns);

        // A number that is missing is an empty cell, so that no other slips into its place.
        public IEnumerable<string?[]> Samples(IEnumerable<TextLine> lines)
        {
            IEnumerable<string[]> rows = lines.SkipWhile(line => line.Number < FirstLine).Take(Rows)
                .TakeWhile(line => !line.Text.StartsWith('#')).Select(line => line.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries));
            string[][] wide = Columns > Rows ? [.. rows] : [];
            return Columns > Rows
                ? Enumerable.Range(0, wide.Length == Rows ? wide.Min(row => row.Length) : 0).Select(k => wide.Select(r => r[k]).ToArray())
                : rows.Select(row => row.Length == Columns ? row : new string?[Columns]);
        }
    }
}
