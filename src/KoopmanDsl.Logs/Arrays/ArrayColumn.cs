using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>A column of numbers in a binary file. It is read from a stream of its own, so no array is held in memory.</summary>
/// <param name="Title">Its name, which is empty in a file of one nameless array.</param>
/// <param name="Rows">Its length.</param>
/// <param name="Type">How its numbers are stored.</param>
/// <param name="Open">Opens the stream that holds it.</param>
/// <param name="Offset">The bytes before its first number.</param>
/// <param name="Stride">The bytes from one of its numbers to the next.</param>
internal sealed record ArrayColumn(string Title, long Rows, NumberType Type, Func<ByteCursor> Open, long Offset, long Stride)
{
    /// <summary>The seconds in its unit, if its type is a date or a duration.</summary>
    public double? Seconds { get; init; }

    /// <summary>What a stored number stands for, if the file scales its numbers or marks the lost ones.</summary>
    public Func<double, double>? Meaning { get; init; }

    /// <summary>The signals of an array that starts with this column. Time runs along its longer side, and a scalar is none.</summary>
    public IEnumerable<ArrayColumn> OfArray(IReadOnlyList<long> shape, bool isColumnMajor)
    {
        long[] sides = [.. shape.Where(side => side != 1)];
        if (sides is not ([> 1] or [> 1, > 1]))
        {
            return [];
        }

        (long rows, long columns) = (sides[0], sides.Length > 1 ? sides[1] : 1);
        (long down, long across) = isColumnMajor ? (Stride, rows * Stride) : (columns * Stride, Stride);
        bool isWide = columns > rows;
        string Name(int number) => columns == 1 || Title.Length == 0 ? Title
            : isWide ? Invariant($"{Title}({number},:)") : Invariant($"{Title}(:,{number})");
        return Enumerable.Range(0, (int)Math.Min(Math.Min(rows, columns), LogLimits.Columns + 1)).Select(i => this with
        {
            Title = Name(i + 1),
            Rows = Math.Max(rows, columns),
            Offset = Offset + (i * (isWide ? down : across)),
            Stride = isWide ? across : down,
        });
    }

    public IEnumerable<double> Values()
    {
        using ByteCursor bytes = Open();
        for (long row = 0; row < Rows; row++)
        {
            bytes.MoveTo(Offset + (row * Stride));
            double value = bytes.Number(Type);

            // The least integer is NumPy's "not a time".
            yield return Seconds is not null && value == long.MinValue ? double.NaN : Meaning?.Invoke(value) ?? value;
        }
    }
}
