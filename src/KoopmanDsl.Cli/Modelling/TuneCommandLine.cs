using System.Text.Json;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The command with which a user goes on from a search or an audit to a controller, on the same data.</summary>
internal static class TuneCommandLine
{
    private const string AliveInDoubleQuotes = "\"$`!\\“”„";

    /// <summary>Null if there is no input to control with.</summary>
    public static string? Of(TrainingData training)
    {
        LogOptions log = training.Log.Options;
        IEnumerable<string> nominal = training.GivenNominal.Select(n => Invariant($"{training.Signals.Columns[n.Key]}={n.Value}"));
        string? Values(IReadOnlyDictionary<string, double>? given) => Listed(given?.Select(n => Invariant($"{n.Key}={n.Value}")) ?? []);
        IEnumerable<string> valid = training.Signals.Columns.Zip(log.BySignal(log.ValidMin), log.BySignal(log.ValidMax))
            .Where(signal => (signal.Second ?? signal.Third) is not null).Select(s => Invariant($"{s.First}={s.Second}:{s.Third}"));
        string?[] words =
        [
            "koopman tune",
            .. training.Patterns.Select(QuotedPath),
            Flag("--inputs", Listed(log.Inputs)),
            Flag("--outputs", Listed(log.Outputs)),
            Flag("--controlled", log.Outputs.Count > log.Inputs.Count ? Listed(log.Outputs.Take(log.Inputs.Count)) : null),
            .. Reading(log, training.SampleTime),
            log.Detrend ? "--detrend" : null,
            Flag("--valid", Listed(valid)),
            Flag("--period", Values(log.Period)),
            Flag("--before", Values(log.Before)),
            Flag("--nominal", Listed(nominal)),
            "-o Servo.koopman.json",
        ];
        return log.Inputs.Count == 0 ? null : string.Join(' ', words.OfType<string>());
    }

    /// <summary>The one that asks the same as a stored design did, of new logs. Null for a kind that only a build designs.</summary>
    /// <param name="design">The design.</param>
    /// <param name="patterns">The new logs.</param>
    /// <param name="log">How they are read. Any set points follow the inputs and the disturbances.</param>
    /// <param name="path">The design's file. It is in service, so the new one goes beside it.</param>
    public static string? Again(DesignDeclaration design, IEnumerable<string> patterns, LogOptions log, string path)
    {
        (int inputs, int drivers) = (design.Lifting.Inputs.Count, design.Lifting.Drivers.Count);
        string[] columns = [.. log.Inputs.Take(drivers), .. log.Outputs];
        SignalDeclaration[] signals = [.. design.Lifting.Drivers, .. design.Lifting.Outputs];
        string? Each(string flag, IEnumerable<string> values) =>
            Flag(flag, Listed(columns.Zip(values).Where(at => at.Second is not ("" or ":")).Select(at => $"{at.First}={at.Second}")));
        IEnumerable<string> Option(string name) => signals.Select(
            signal => string.Concat(signal.Options.Where(option => option.Name == name).Select(option => Invariant($"{option.Value}"))));
        string? Ends(string flag, string low, string high) => Each(flag, Option(low).Zip(Option(high), (min, max) => $"{min}:{max}"));
        bool hasSuffix = path.EndsWith(StoredFileName.Suffix, StringComparison.OrdinalIgnoreCase);
        string stem = hasSuffix ? path[..^StoredFileName.Suffix.Length] : path;
        IEnumerable<string?> words =
        [
            "koopman tune",
            .. patterns.Select(QuotedPath),
            Flag("--inputs", Listed(columns[..inputs])),
            Flag("--disturbances", Listed(columns[inputs..drivers])),
            Flag("--outputs", Listed(log.Outputs)),
            Each("--limits", signals[..inputs].Select(input => Invariant($"{input.Min}:{input.Max}"))),
            .. Reading(log, log.SampleTime),
            .. ((string[])["Safe", "Period", "Rate", "Prefer"]).Select(name => Each(Kebab(name), Option(name))),
            Ends("--valid", "ValidMin", "ValidMax"),
            Ends("--keep", "KeepAbove", "KeepBelow"),
            .. DesignFlags.Of(design, log.Outputs).Select(flag => flag.Value is null ? flag.Name : Flag(flag.Name, flag.Value)),
            $"-o {QuotedPath($"{stem}.new{StoredFileName.Suffix}")}",
        ];
        return design.Kind.UsesProcessModel ? string.Join(' ', words.OfType<string>()) : null;
    }

    /// <summary>The flag of an attribute's argument.</summary>
    public static string Kebab(string argument) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(argument)}";

    private static string?[] Reading(LogOptions log, double? sampleTime) =>
    [
        Flag("--rows", log.Rows),
        Flag("--episode", log.Episode),
        Flag("--time", log.Time),
        Flag("--sample-time", sampleTime is { } seconds ? Invariant($"{seconds}") : null),
        Flag("--every", log.Every > 1 ? Invariant($"{log.Every}") : null),
        log.Resample ? "--resample" : null,
        Flag("--missing", log.Missing),
        Flag("--skip-lines", log.SkipLines),
    ];

    private static string? Listed(IEnumerable<string> items) => string.Join(',', items) is { Length: > 0 } list ? list : null;

    private static string QuotedPath(string path) => Quoted(path.StartsWith('-') ? $"./{path}" : path);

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
