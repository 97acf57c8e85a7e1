using System.Reflection;
using KoopmanDsl.Logs.Arrays;
using PureHDF;
using PureHDF.VOL.Native;

namespace KoopmanDsl.Formats.Hdf5;

/// <summary>A number in each element of a dataset. It has a name if the elements are records.</summary>
internal readonly record struct NumericField(string? Name, int Offset, NumberType Type);

/// <summary>What a dataset says of itself.</summary>
/// <remarks>The library keeps a type's byte order and a dataset's outside files to itself, so they are had by reflection.</remarks>
internal static class Datasets
{
    public static double Elements(this IH5Dataset data) => data.Space.Dimensions.Aggregate(1.0, (product, side) => product * side);

    /// <summary>Whether its numbers are in the file itself.</summary>
    public static bool IsSelfContained(this NativeDataset data) =>
        data.Layout.Class != H5DataLayoutClass.VirtualStorage && Hidden(data, "InternalExternalFileList") is null;

    public static IEnumerable<NumericField> NumericFields(this NativeDataset data)
    {
        object message = Hidden(data, "InternalDataType")!;
        IEnumerable<NumericField> fields = data.Type.Class == H5DataTypeClass.Compound
            ? data.Type.Compound.Members.Select(
                (member, i) => new NumericField(member.Name, member.Offset, TypeOf(member.Type, Part(message, i, "MemberTypeMessage"))))
            : [new(null, 0, TypeOf(data.Type, message))];
        return fields.Where(field => field.Type.IsReadable);
    }

    /// <summary>An attribute that is one text, or null.</summary>
    public static string? Text(this IH5Object item, string name) =>
        Single(item, name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text ? text.Read<string>() : null;

    /// <summary>An attribute that is one number, or null.</summary>
    public static double? Number(this IH5Object item, string name) =>
        Single(item, name) is { } number
            && TypeOf(number.Type, Hidden(Hidden(number, "Message")!, "Datatype")!) is { IsReadable: true } type
            ? type.Read(new MemoryStream(Bytes(number)))
            : null;

    private static byte[] Bytes(IH5Attribute number) => number.Type.Size switch
    {
        1 => [number.Read<byte>()],
        2 => BitConverter.GetBytes(number.Read<ushort>()),
        4 => BitConverter.GetBytes(number.Read<uint>()),
        _ => BitConverter.GetBytes(number.Read<ulong>()),
    };

    private static IH5Attribute? Single(IH5Object item, string name) =>
        item.AttributeExists(name) && item.Attribute(name) is { Space.Type: not H5DataspaceType.Null } found
            && found.Space.Dimensions.All(side => side == 1)
            ? found
            : null;

    // A Boolean is an enumeration in h5py, and a field of bits in PyTables.
    private static NumberType TypeOf(IH5DataType type, object message) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint => new('f', type.Size, IsBigEndian(message)),
        H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, IsBigEndian(message)),
        H5DataTypeClass.BitField => new('u', type.Size, IsBigEndian(message)),
        H5DataTypeClass.Enumerated => TypeOf(type.Enumeration.BaseType, Part(message, 0, "BaseType")),
        _ => default,
    };

    private static bool IsBigEndian(object message) => Hidden(Hidden(message, "BitField")!, "ByteOrder")!.ToString() != "LittleEndian";

    private static object Part(object message, int index, string name) =>
        Hidden(((Array)Hidden(message, "Properties")!).GetValue(index)!, name)!;

    private static object? Hidden(object owner, string name) =>
        (owner.GetType().GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            ?? throw new MissingMemberException(owner.GetType().Name, name)).GetValue(owner);
}
