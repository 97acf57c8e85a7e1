namespace KoopmanDsl;

/// <summary>Gives a lifting data from logs. Each file is an episode.</summary>
/// <param name="path">A path or a glob, relative to the project.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true, Inherited = false)]
public sealed class CsvDataAttribute(string path) : Attribute
{
    /// <summary>A path or a glob, relative to the project.</summary>
    public string Path { get; } = path;

    /// <summary>The rows to use, as <c>"first:end"</c>. Rows count from 0, without the header, and the end is excluded.</summary>
    public string? Rows { get; set; }

    /// <summary>A column whose every change starts a new episode: a header, or a number counted from 1.</summary>
    public object? Episode { get; set; }

    /// <summary>The time column, in which gaps are looked for: a header, or a number counted from 1.</summary>
    public object? Time { get; set; }

    /// <summary>A bound on the output noise. 0 declares exact data. Unset, it is estimated.</summary>
    public double Noise { get; set; } = double.NaN;
}
