using System.Text.Json;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>Writes values that JSON can hold: a number that is missing, NaN or infinite becomes null.</summary>
internal static class JsonValues
{
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteFiniteValue(value);
    }

    public static void WriteFiniteValue(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeItem)
    {
        json.WritePropertyName(name);
        json.WriteArrayValue(items, writeItem);
    }

    public static void WriteArray(this Utf8JsonWriter json, string name, IEnumerable<double> numbers) =>
        json.WriteArray(name, numbers, number => json.WriteFiniteValue(number));

    public static void WriteArray(this Utf8JsonWriter json, string name, IEnumerable<string> texts) =>
        json.WriteArray(name, texts, json.WriteStringValue);

    public static void WriteRows(this Utf8JsonWriter json, string name, IEnumerable<double[]> rows) =>
        json.WriteArray(name, rows, row => json.WriteArrayValue(row, number => json.WriteFiniteValue(number)));

    private static void WriteArrayValue<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> writeItem)
    {
        json.WriteStartArray();
        foreach (T item in items)
        {
            writeItem(item);
        }

        json.WriteEndArray();
    }
}
