namespace KoopmanDsl.Cli.Modelling;

/// <summary>The flags that choose a log's rows and put them on a clock, for every command that reads one.</summary>
internal sealed class ReadingOptions
{
    private readonly Option<string> _rows = Flags.Text("--rows", "a:b", "Rows of each file, counted from 0 below the header, without b.");
    private readonly Option<string> _episode = Flags.Text("--episode", "COL", "A column whose every change starts an episode.");
    private readonly Option<string> _time = Flags.Text("--time", "COL", "A time column. A jump in it starts an episode.");
    private readonly Option<int?> _every = Flags.Count("--every", 1, "Keep one sample in n, after a filter.");
    private readonly Option<bool> _resample = Flags.Switch("--resample", "Put unevenly spaced rows on an even clock.");
    private readonly Option<string> _missing = Flags.Text("--missing", "x,word", "Numbers or words that stand for a lost reading.");
    private readonly Option<string> _skipLines = Flags.Text("--skip-lines", "n,a-b", "Lines to leave out, counted from 1 as in an editor.");

    public ReadingOptions(Command command) => command.AddAll(_rows, _episode, _time, _every, _resample, _missing, _skipLines);

    /// <summary>The options, with what the flags say in place of their own.</summary>
    public LogOptions Over(LogOptions options, ParseResult arguments) => options with
    {
        Rows = arguments.GetValue(_rows) ?? options.Rows,
        Episode = arguments.GetValue(_episode) ?? options.Episode,
        Time = arguments.GetValue(_time) ?? options.Time,
        Every = arguments.GetValue(_every) ?? options.Every,
        Resample = arguments.GetValue(_resample) || options.Resample,
        Missing = arguments.GetValue(_missing) ?? options.Missing,
        SkipLines = arguments.GetValue(_skipLines) ?? options.SkipLines,
    };
}
