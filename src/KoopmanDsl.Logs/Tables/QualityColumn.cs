using System.Globalization;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Logs.Tables;

/// <summary>A historian's column that says whether the value beside it is good.</summary>
/// <param name="Column">Counted from 0.</param>
/// <param name="GoodCode">The number that means good, where the column holds numbers: OPC's 192, or 0.</param>
internal sealed partial record QualityColumn(int Column, int? GoodCode)
{
    private const int OpcGood = 192, InitialValue = 133;

    /// <summary>The quality columns of the signals in these columns, for those that have one.</summary>
    public static (int Signal, QualityColumn Column)[] Of(int[] columns, Header? header, IReadOnlyList<HeadRow> body, bool isOnlyValue) =>
    [
        .. from signal in Enumerable.Range(0, columns.Length)
           let quality = Find(columns[signal], header, body, isOnlyValue)
           where quality is not null
           select (signal, quality),
    ];

    // The column titled after a signal's, or else the one titled Quality or Status that comes next to it.
    private static QualityColumn? Find(int signal, Header? header, IReadOnlyList<HeadRow> body, bool isOnlyValue)
    {
        IReadOnlyList<string> titles = header?.Titles ?? [];
        bool Belongs(int column) => Title().Match(titles[column]) is { Success: true } title && column != signal
            && (title.Index == 0 ? isOnlyValue || column == signal + 1 : titles[column][..title.Index] == titles[signal]);
        int found = signal < titles.Count ? Enumerable.Range(0, titles.Count).FirstOrDefault(Belongs, -1) : -1;
        string usual = found < 0 || body.Count == 0 ? "" : body.CountBy(row => row[found].ToString()).MaxBy(cell => cell.Value).Key;

        // A column titled Quality may as well be a product's, so its usual cell must be one that means good or bad.
        return usual == "192" ? new(found, OpcGood)
            : usual == "0" && isOnlyValue ? new(found, 0)
            : Good().IsMatch(usual) || CellWords.IsBadReading(usual) ? new(found, null)
            : null;
    }

    public bool IsBad(RowReader row) => int.TryParse(row[Column], CultureInfo.InvariantCulture, out int code)
        ? GoodCode == OpcGood ? (code & OpcGood) != OpcGood : GoodCode == 0 && code is not (0 or InitialValue)
        : CellWords.IsBadReading(row[Column]);

    [GeneratedRegex(@"[ ._:/-]*(opc ?|data ?)?(quality|status)( ?code)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Title();

    [GeneratedRegex("^(good.*|ok)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Good();
}
