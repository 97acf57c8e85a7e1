using KoopmanDsl.CompilerServices;

namespace KoopmanDsl.Design;

/// <summary>Which logs to read, and what to take from them. A column is a name in the header, or a number counted from 1.</summary>
/// <param name="Path">A file, or a pattern with <c>*</c>, <c>?</c> and <c>**</c>.</param>
/// <param name="Inputs">The columns of the inputs, in vector order.</param>
/// <param name="Outputs">The columns of the outputs or states, in vector order.</param>
public sealed record LogOptions(string Path, IReadOnlyList<string> Inputs, IReadOnlyList<string> Outputs)
{
    /// <summary>The folder that a relative path starts from. Null is the current directory.</summary>
    public string? BaseFolder { get; init; }

    /// <summary>
    /// The rows to take from each file, as "a:b": counted from 0 below the header, without b. Either end may be left out.
    /// </summary>
    public string? Rows { get; init; }

    /// <summary>A column whose every change starts a new episode.</summary>
    public string? Episode { get; init; }

    /// <summary>A column of seconds or timestamps. A jump in it starts a new episode.</summary>
    public string? Time { get; init; }

    /// <summary>The sample time in seconds, which the <see cref="Time"/> column is checked against.</summary>
    public double? SampleTime { get; init; }

    /// <inheritdoc cref="DataSet.Noise"/>
    public double? Noise { get; init; }
}
