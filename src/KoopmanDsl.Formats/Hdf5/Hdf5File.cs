using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Files;
using PureHDF;
using PureHDF.VOL.Native;

namespace KoopmanDsl.Formats.Hdf5;

/// <summary>The columns of an HDF5 file. In MATLAB's version 7.3 they are named as in the versions before it.</summary>
internal sealed class Hdf5File
{
    /// <summary>Links can lead in a circle, and to one group by many ways.</summary>
    private const int Deepest = 8, MostObjects = 4 * LogLimits.Columns;

    /// <summary>The library searches the whole file for each member of a cell array.</summary>
    private const int MostCells = 64;

    private static readonly string[] MatlabNumbers =
        ["double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"];

    private readonly LogFile _file;
    private readonly NativeFile _root;
    private readonly bool _isMatlab;
    private int _visited;

    private Hdf5File(LogFile file, NativeFile root, bool isMatlab) => (_file, _root, _isMatlab) = (file, root, isMatlab);

    public static ArrayColumn[] Columns(LogFile file, bool isMatlab) => DatasetBytes.Guarded(file, () =>
    {
        using var stream = new ShallowStream(file.OpenSeekable());
        using NativeFile root = H5File.Open(stream, leaveOpen: true);
        return new Hdf5File(file, root, isMatlab).Members(root, new("", opened => opened, 0)).Take(LogLimits.Columns + 1).ToArray();
    });

    private static string? MatlabClass(IH5Object item) => item.Text("MATLAB_class");

    private IEnumerable<ArrayColumn> Members(IH5Group owner, Place place) =>
        from child in owner.Children()
        where !_isMatlab || !child.Name.StartsWith('#')
        let name = child.Name
        let title = place.Depth == 0 ? name : $"{place.Title}{(_isMatlab ? '.' : '/')}{name}"
        from column in Of(child, new(title, root => ((IH5Group)place.Find(root)).Get(name), place.Depth + 1), owner)
        select column;

    private IEnumerable<ArrayColumn> Of(IH5Object item, Place place, IH5Group parent) => item switch
    {
        _ when ++_visited > MostObjects => throw new KoopmanException(
            Fault.TooLarge, Invariant($"{_file.Name} has more groups and datasets than the limit of {MostObjects}. Save the log alone.")),
        _ when place.Depth > Deepest => [],
        IH5Group group when !_isMatlab || MatlabClass(group) == "struct" => Members(group, place),
        NativeDataset data when !_isMatlab => Conventions.Apply(data, parent, place.Title, Numbers(data, place)),
        NativeDataset { Type.Class: H5DataTypeClass.Reference } cells => Cells(cells, place, parent),
        NativeDataset { Type.Class: not H5DataTypeClass.Compound } data
            when MatlabNumbers.Contains(MatlabClass(data)) && !data.AttributeExists("MATLAB_empty") => Numbers(data, place),
        _ => [],
    };

    // A cell array, or one field of an array of structures.
    private IEnumerable<ArrayColumn> Cells(NativeDataset cells, Place place, IH5Group parent)
    {
        bool isCell = MatlabClass(cells) == "cell";
        string Title(int number) => isCell
            ? Invariant($"{place.Title}{{{number}}}")
            : place.Title.Insert(Math.Max(place.Title.LastIndexOf('.'), 0), Invariant($"({number})"));
        return cells.Elements() > MostCells ? [] : cells.Read<NativeObjectReference1[]>().SelectMany(
            (cell, i) => Of(_root.Get(cell), new(Title(i + 1), root => root.Get(cell), place.Depth + 1), parent));
    }

    private IEnumerable<ArrayColumn> Numbers(NativeDataset data, Place place)
    {
        // MATLAB writes its sides in the reverse order, so that its columns stay in one piece.
        long[] shape = [.. data.Space.Dimensions.Select(side => checked((long)side))];
        ByteCursor Open() => new(DatasetBytes.Open(_file, place.Find));
        return from field in data.IsSelfContained() ? data.NumericFields() : []
               let title = field.Name is null ? place.Title : $"{place.Title}/{field.Name}"
               from column in new ArrayColumn(title, 0, field.Type, Open, field.Offset, data.Type.Size)
                   .OfArray(_isMatlab ? [.. shape.Reverse()] : shape, isColumnMajor: _isMatlab)
               select column;
    }

    /// <summary>An object's title, and the way to it once the file has been opened again.</summary>
    private sealed record Place(string Title, Func<NativeFile, IH5Object> Find, int Depth);
}
