using System.Buffers.Binary;
using System.Text;

namespace KoopmanDsl.Formats.Parquet;

/// <summary>Parquet has no type for a duration. pandas and Polars store plain counts, and their unit in Arrow's schema.</summary>
/// <remarks>That is a FlatBuffer: a table begins with the distance back to its list of slots, and an offset counts from itself.</remarks>
internal sealed class ArrowSchema(byte[] bytes)
{
    private const int MessageHeader = 2, SchemaFields = 1, FieldName = 0, FieldKind = 2, FieldType = 3, DurationUnit = 0;
    private const int Duration = 18, Milliseconds = 1;

    /// <summary>The seconds in the unit of each column of durations, by name.</summary>
    public static Dictionary<string, decimal> Durations(IReadOnlyDictionary<string, string> metadata) =>
        metadata.TryGetValue("ARROW:schema", out string? text) ? new ArrowSchema(Convert.FromBase64String(text)).Durations() : [];

    private Dictionary<string, decimal> Durations()
    {
        // The message follows its length, and in newer files a marker before that.
        int message = Follow(Int32(0) == -1 ? 8 : 4), schema = Follow(Slot(message, MessageHeader)!.Value);
        int fields = Follow(Slot(schema, SchemaFields)!.Value);
        Dictionary<string, decimal> units = [];
        foreach (int field in Enumerable.Range(1, Int32(fields)).Select(number => Follow(fields + (4 * number))))
        {
            if (Slot(field, FieldKind) is { } kind && bytes[kind] == Duration && Slot(field, FieldName) is { } name)
            {
                int thousandths = Slot(Follow(Slot(field, FieldType)!.Value), DurationUnit) is { } unit ? bytes[unit] : Milliseconds;
                units[Text(Follow(name))] = 1 / (decimal)Math.Pow(1000, thousandths);
            }
        }

        return units;
    }

    private int? Slot(int table, int number)
    {
        int slots = table - Int32(table), place = 4 + (2 * number);
        return place < UInt16(slots) && UInt16(slots + place) is > 0 and var offset ? table + offset : null;
    }

    private int Follow(int at) => at + Int32(at);

    private string Text(int at) => Encoding.UTF8.GetString(bytes, at + 4, Int32(at));

    private int Int32(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int UInt16(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));
}
