using System.Security.Cryptography;

namespace KoopmanDsl.Model.Serialization;

/// <summary>SHA-256 over what a JSON value means: layout, the order of members and the spelling of numbers leave no trace.</summary>
internal static class JsonDigest
{
    /// <summary>The digest, as lower-case hexadecimal.</summary>
    public static string Of(Json value)
    {
        using var sha = SHA256.Create();
        using (BinaryWriter writer = new(new BufferedStream(new CryptoStream(Stream.Null, sha, CryptoStreamMode.Write))))
        {
            Write(writer, value);
        }

        return BitConverter.ToString(sha.Hash).Replace("-", "").ToLowerInvariant();
    }

    // Each value is a one-byte tag, then little-endian content. Lengths come first, so no two values share their bytes.
    private static void Write(BinaryWriter writer, Json value)
    {
        switch (value.Content)
        {
            case null or bool:
                writer.Write((byte)(value.IsNull ? 'n' : value.AsBoolean() ? 't' : 'f'));
                break;
            case double number:
                writer.Write((byte)'d');
                writer.Write(number == 0 ? 0 : number);
                break;
            case string text:
                WriteAll(writer, 's', text.ToCharArray(), unit => writer.Write((ushort)unit));
                break;
            case Json[] items:
                WriteAll(writer, 'a', items, item => Write(writer, item));
                break;
            default:
                Json[] pairs = [.. value.Members.OrderBy(m => m.Name, StringComparer.Ordinal).SelectMany(m => new[] { m.Name, m.Value })];
                WriteAll(writer, 'o', pairs, item => Write(writer, item));
                break;
        }
    }

    private static void WriteAll<T>(BinaryWriter writer, char tag, T[] items, Action<T> write)
    {
        writer.Write((byte)tag);
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }
}
