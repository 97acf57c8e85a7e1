namespace KoopmanDsl.Cli.Modelling;

/// <summary>The command with which a user goes on from a search to a controller, on the same data.</summary>
internal static class TuneCommandLine
{
    private const string AliveInDoubleQuotes = "\"$`!\\“”„";

    /// <summary>Null if there is no input to control with.</summary>
    public static string? Of(TrainingData training)
    {
        LogOptions log = training.Log.Options;
        string? Listed(IEnumerable<string> items) => string.Join(',', items) is { Length: > 0 } list ? list : null;
        IEnumerable<string> nominal = training.GivenNominal.Select(n => Invariant($"{training.Signals.Columns[n.Key]}={n.Value}"));
        string? Values(IReadOnlyDictionary<string, double>? given) => Listed(given?.Select(n => Invariant($"{n.Key}={n.Value}")) ?? []);
        IEnumerable<string> valid = training.Signals.Columns.Zip(log.BySignal(log.ValidMin), log.BySignal(log.ValidMax))
            .Where(signal => (signal.Second ?? signal.Third) is not null).Select(s => Invariant($"{s.First}={s.Second}:{s.Third}"));
        string?[] words =
        [
            "koopman tune",
            .. training.Patterns.Select(pattern => Quoted(pattern.StartsWith('-') ? $"./{pattern}" : pattern)),
            Flag("--inputs", Listed(log.Inputs)),
            Flag("--outputs", Listed(log.Outputs)),
            Flag("--controlled", log.Outputs.Count > log.Inputs.Count ? Listed(log.Outputs.Take(log.Inputs.Count)) : null),
            Flag("--rows", log.Rows),
            Flag("--episode", log.Episode),
            Flag("--time", log.Time),
            Flag("--sample-time", training.SampleTime is { } seconds ? Invariant($"{seconds}") : null),
            Flag("--every", log.Every > 1 ? Invariant($"{log.Every}") : null),
            log.Resample ? "--resample" : null,
            Flag("--missing", log.Missing),
            Flag("--skip-lines", log.SkipLines),
            log.Detrend ? "--detrend" : null,
            Flag("--valid", Listed(valid)),
            Flag("--period", Values(log.Period)),
            Flag("--before", Values(log.Before)),
            Flag("--nominal", Listed(nominal)),
            "-o Servo.koopman.json",
        ];
        return log.Inputs.Count == 0 ? null : string.Join(' ', words.OfType<string>());
    }

    private static string? Flag(string name, string? value) =>
        value is null ? null : $"{name}{(value.StartsWith('-') ? '=' : ' ')}{Quoted(value)}";

    // Double quotes serve every shell. Single ones leave no mark alive, but each shell escapes them its own way.
    private static string Quoted(string text)
    {
        string word = PlainText.OneLine(text), quote = OperatingSystem.IsWindows() ? "''" : "'\\''";
        return word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+./:,=".Contains(c, StringComparison.Ordinal)) ? word
            : !word.Any(AliveInDoubleQuotes.Contains) ? $"\"{word}\""
            : $"'{word.Replace("'", quote, StringComparison.Ordinal)}'";
    }
}
