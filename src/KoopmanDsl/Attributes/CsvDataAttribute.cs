namespace KoopmanDsl;

/// <summary>Gives a lifting data from logs. Each file is an episode, and files with only some of the signals are joined on time.</summary>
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

    /// <summary>Keeps one sample in so many, after a filter. The system's sample time is that of the samples which are kept.</summary>
    public int Every { get; set; } = 1;

    /// <summary>Puts rows that are unevenly spaced in time on an even clock, at the system's sample time if it has one.</summary>
    public bool Resample { get; set; }

    /// <summary>
    /// The numbers or words that stand for a lost reading, as <c>"-9999, Fault"</c>. Unset, the usual ones are recognised.
    /// </summary>
    public string? Missing { get; set; }

    /// <summary>Lines to leave out, as <c>"702, 810-850"</c> or <c>"run2.csv:702"</c>. They count from 1, as in an editor.</summary>
    public string? SkipLines { get; set; }

    /// <summary>Removes a steady drift of each output's sensor.</summary>
    public bool Detrend { get; set; }

    /// <summary>The inputs and disturbances under which the plant rested before each episode, as <c>"heat=0, fan=20"</c>.</summary>
    public string? Before { get; set; }
}
