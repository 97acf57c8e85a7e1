using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Build.Mapping;

/// <summary>Maps a <c>[CsvData]</c> to the reader's options, and back.</summary>
internal static class DeclaredLogs
{
    public static LogOptions Options(LiftingDeclaration lifting, CsvDataDeclaration log, string folder) =>
        new(log.Path, Columns(lifting.Drivers), Columns(lifting.Outputs))
        {
            BaseFolder = folder,
            Rows = log.Rows,
            Episode = log.Episode?.ToString(),
            Time = log.Time?.ToString(),
            SampleTime = lifting.System.SampleTime,
            Noise = log.Noise,
            Every = log.Every,
            Resample = log.Resample,
            Missing = log.Missing,
            SkipLines = log.SkipLines,
            Detrend = log.Detrend,
            Before = ByColumn(lifting.Drivers, signal => RestOf(signal, log)),
            Period = ByColumn(lifting.Outputs, signal => signal.Period),
            ValidMin = ByColumn([.. lifting.Drivers, .. lifting.Outputs], signal => signal.ValidMin),
            ValidMax = ByColumn([.. lifting.Drivers, .. lifting.Outputs], signal => signal.ValidMax),
            OutputRanges = [.. lifting.Outputs.Select(signal => (signal.Min, signal.Max))],
            IsForAutomatic = lifting.Automatic is not null,
        };

    public static CsvDataDeclaration Declaration(string pattern, LogOptions options) =>
        new(pattern.Replace(Path.DirectorySeparatorChar, '/'), options.Rows, Column(options.Episode), Column(options.Time), options.Noise)
        {
            Every = options.Every,
            Resample = options.Resample,
            Missing = options.Missing,
            SkipLines = options.SkipLines,
            Detrend = options.Detrend,
        };

    /// <summary>A column as a flag names it. No position is 0, so that is a title.</summary>
    public static LogColumn? Column(string? name) =>
        name is null ? null : ColumnRequest.Number(name) is int number and > 0 ? new(null, number) : new(name);

    private static string[] Columns(IEnumerable<SignalDeclaration> signals) => [.. signals.Select(signal => signal.Column.ToString())];

    private static double? RestOf(SignalDeclaration signal, CsvDataDeclaration log) =>
        log.Before.Where(rest => rest.Signal == signal.Name).Select(rest => (double?)rest.Value).FirstOrDefault();

    private static Dictionary<string, double> ByColumn(IEnumerable<SignalDeclaration> signals, Func<SignalDeclaration, double?> value) =>
        signals.Where(signal => value(signal) is not null).DistinctBy(signal => signal.Column.ToString())
            .ToDictionary(signal => signal.Column.ToString(), signal => value(signal)!.Value);
}
