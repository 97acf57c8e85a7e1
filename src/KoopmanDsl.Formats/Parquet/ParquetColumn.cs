using System.Globalization;
using System.Numerics;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace KoopmanDsl.Formats.Parquet;

/// <summary>A column of a Parquet file, as the text that a table would have in its cells.</summary>
/// <param name="source">One with a single value to a row.</param>
/// <param name="durations">The seconds in the unit of each column of durations, by title.</param>
internal sealed class ParquetColumn(DataField source, IReadOnlyDictionary<string, decimal> durations)
{
    /// <summary>An empty cell would do, but a row of nothing else is taken for spacing.</summary>
    private const string Null = "NaN";

    private const decimal Thousand = 1000;

    public string Title { get; } = string.Join('.', source.Path.ToList());

    /// <summary>The seconds in the unit of a duration or a time of day.</summary>
    private decimal? Unit => source.SchemaElement switch
    {
        { LogicalType.TIME.Unit.NANOS: not null } => 1 / Thousand / Thousand / Thousand,
        { LogicalType.TIME.Unit.MICROS: not null } or { ConvertedType: ConvertedType.TIME_MICROS } => 1 / Thousand / Thousand,
        { LogicalType.TIME.Unit.MILLIS: not null } or { ConvertedType: ConvertedType.TIME_MILLIS } => 1 / Thousand,
        _ => durations.TryGetValue(Title, out decimal seconds) ? seconds : null,
    };

    public ColumnMetaData? In(ParquetRowGroupReader group) => group.GetMetadata(source)?.MetaData;

    /// <summary>Gives the cell of each row of a group. A type that no log needs, such as bytes, has empty ones.</summary>
    public Func<int, string> Read(ParquetRowGroupReader group) => System.Type.GetTypeCode(source.ClrType) switch
    {
        TypeCode.Boolean => Cells<bool>(group, value => value ? "1" : "0"),
        TypeCode.SByte => Whole<sbyte>(group),
        TypeCode.Byte => Whole<byte>(group),
        TypeCode.Int16 => Whole<short>(group),
        TypeCode.UInt16 => Whole<ushort>(group),
        TypeCode.Int32 => Whole<int>(group),
        TypeCode.UInt32 => Whole<uint>(group),
        TypeCode.Int64 => Whole<long>(group),
        TypeCode.UInt64 => Whole<ulong>(group),
        TypeCode.Single => Real<float>(group),
        TypeCode.Double => Real<double>(group),
        TypeCode.Decimal => Cells<decimal>(group, value => value.ToString(CultureInfo.InvariantCulture)),
        TypeCode.DateTime => Cells<DateTime>(group, Stamp),
        _ when source.ClrType == typeof(Half) => Real<Half>(group),
        _ when source.ClrType == typeof(string) || source.ClrType == typeof(ReadOnlyMemory<char>) =>
            Cells<ReadOnlyMemory<char>>(group, text => text.Trim().ToString()),
        _ => _ => "",
    };

    // The library calls a stamp without a zone local, which would print it with this machine's.
    private static string Stamp(DateTime time) =>
        DateTime.SpecifyKind(time, DateTimeKind.Unspecified).ToString("O", CultureInfo.InvariantCulture);

    private Func<int, string> Real<T>(ParquetRowGroupReader group)
        where T : struct, INumber<T> => Cells<T>(group, value => double.CreateTruncating(value).ToString(CultureInfo.InvariantCulture));

    private Func<int, string> Whole<T>(ParquetRowGroupReader group)
        where T : struct, INumber<T> => Unit is { } seconds
        ? Cells<T>(group, count => Invariant($"{decimal.CreateTruncating(count) * seconds} s"))
        : Cells<T>(group, count => count.ToString(null, CultureInfo.InvariantCulture));

    private Func<int, string> Cells<T>(ParquetRowGroupReader group, Func<T, string> text)
        where T : struct
    {
        if (In(group)?.NumValues != group.RowCount)
        {
            throw new InvalidDataException("A column is not as long as its row group");
        }

        (var values, int[] places) = (new T[group.RowCount], new int[group.RowCount]);
        Memory<int>? levels = source.MaxDefinitionLevel > 0 ? places.AsMemory() : default(Memory<int>?);
        group.ReadRawAsync<T>(source, values, levels, null).AsTask().GetAwaiter().GetResult();

        // The values that are not null come packed together. A row has one if it is defined down to the last level.
        for (int row = 0, next = 0; row < places.Length; row++)
        {
            places[row] = places[row] == source.MaxDefinitionLevel ? next++ : -1;
        }

        return row => places[row] < 0 ? Null : text(values[places[row]]);
    }
}
