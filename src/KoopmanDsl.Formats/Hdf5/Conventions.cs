using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Time;
using PureHDF;

namespace KoopmanDsl.Formats.Hdf5;

/// <summary>The names, the units of time and the scales that pandas and NetCDF keep beside a dataset's numbers.</summary>
internal static partial class Conventions
{
    public static IEnumerable<ArrayColumn> Apply(IH5Dataset data, IH5Group parent, string title, IEnumerable<ArrayColumn> columns)
    {
        double? seconds = Seconds(data);
        Func<double, double>? meaning = Meaning(data);
        string[]? names = parent.Text("pandas_type") == "frame" ? FrameTitles(data, parent, seconds) : null;
        string folder = title[..^data.Name.Length];
        columns = columns.Select(column => column with { Seconds = seconds, Meaning = meaning });
        return names is null ? columns : columns.Zip(names, (column, name) => column with { Title = folder + name });
    }

    // pandas writes "datetime64[us]", and with no unit means ns. NetCDF writes "minutes since 2024-01-01".
    private static double? Seconds(IH5Dataset data) =>
        PandasTime().Match(data.Text("value_type") ?? data.Text("kind") ?? "") is { Success: true } time
            ? TimeTitle.Seconds(time.Groups["unit"].Success ? time.Groups["unit"].Value : "ns")
            : (data.Text("units") ?? data.Text("unit"))?.Split(" since ")[0].Trim() is { } unit and not ("m" or "M")
                ? TimeTitle.Seconds(unit)
                : null;

    private static Func<double, double>? Meaning(IH5Dataset data)
    {
        (double? scale, double? offset) = (data.Number("scale_factor"), data.Number("add_offset"));
        (double? fill, double? missing) = (data.Number("_FillValue"), data.Number("missing_value"));
        return (scale ?? offset ?? fill ?? missing) is null
            ? null
            : stored => stored == fill || stored == missing ? double.NaN : (stored * (scale ?? 1)) + (offset ?? 0);
    }

    // A frame has its index in axis1, and its columns of each type in a block, with their names in a dataset beside it.
    private static string[]? FrameTitles(IH5Dataset data, IH5Group frame, double? seconds)
    {
        if (data.Name == "axis1")
        {
            return [data.Text("name") is { } name and not "N." ? name : seconds is null ? "index" : "time"];
        }

        IH5Dataset? items = data.Name.EndsWith("_values", StringComparison.Ordinal)
            ? frame.Dataset(data.Name.Replace("_values", "_items", StringComparison.Ordinal))
            : null;
        return items is null ? []
            : items.Type.Class == H5DataTypeClass.String && data.Space.Dimensions is [var rows, var count] && rows >= count
                && items.Elements() == count && count <= Logs.Files.LogLimits.Columns ? items.Read<string[]>()
            : null;
    }

    [GeneratedRegex(@"^(datetime|timedelta)64(\[(?<unit>\w+))?", RegexOptions.ExplicitCapture)]
    private static partial Regex PandasTime();
}
