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

    /// <summary>The sample time in seconds, after <see cref="Every"/>. The <see cref="Time"/> column is checked against it.</summary>
    public double? SampleTime { get; init; }

    /// <summary>Keeps one sample in so many. Outputs are averaged around it, and inputs until the next.</summary>
    public int Every { get; init; } = 1;

    /// <summary>Puts rows that are unevenly spaced in time on an even clock, at the <see cref="SampleTime"/> if there is one.</summary>
    public bool Resample { get; init; }

    /// <summary>
    /// The numbers or words that stand for a lost reading, as "-9999, Fault". Null recognises the usual filler values, with a warning.
    /// </summary>
    public string? Missing { get; init; }

    /// <summary>
    /// Lines to leave out, as "702, 810-850" or "run2.csv:702". They count from 1, as in an editor. Each ends the episode.
    /// </summary>
    public string? SkipLines { get; init; }

    /// <summary>Removes a steady drift of each output's sensor. It is told apart from what the inputs do.</summary>
    public bool Detrend { get; init; }

    /// <inheritdoc cref="DataSet.Noise"/>
    public double? Noise { get; init; }

    /// <summary>The values under which the plant rested before each episode, by their columns in <see cref="Inputs"/>.</summary>
    public IReadOnlyDictionary<string, double>? Before { get; init; }

    /// <summary>After how much a reading wraps round, by its column in <see cref="Outputs"/>.</summary>
    public IReadOnlyDictionary<string, double>? Period { get; init; }

    /// <summary>The lowest valid reading, by its column. One below is a lost reading.</summary>
    public IReadOnlyDictionary<string, double>? ValidMin { get; init; }

    /// <summary>The highest valid reading, by its column. One above is a lost reading.</summary>
    public IReadOnlyDictionary<string, double>? ValidMax { get; init; }

    /// <summary>The declared range of each output, where there is one. It says in which turn a reading that wraps is meant.</summary>
    internal IReadOnlyList<(double Min, double Max)>? OutputRanges { get; init; }

    /// <summary>Whether the model is left to <c>Automatic</c>, which copes with drift and with repeated readings by itself.</summary>
    internal bool IsForAutomatic { get; init; }

    /// <summary>One of the options that go by column, for each input and then each output. Null where it is not given.</summary>
    internal double?[] BySignal(IReadOnlyDictionary<string, double>? option) =>
        [.. Inputs.Concat(Outputs).Select(column => option?.ContainsKey(column) == true ? option[column] : (double?)null)];
}
