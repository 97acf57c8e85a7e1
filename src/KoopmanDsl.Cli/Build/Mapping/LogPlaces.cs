using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Build.Mapping;

/// <summary>Finds the argument that a finding about one <c>[CsvData]</c> is due to.</summary>
/// <param name="lifting">The lifting.</param>
/// <param name="index">Which of its logs.</param>
/// <param name="map">Where its attributes stand.</param>
/// <param name="system">Where those of its system stand, or null if that is in another project.</param>
internal sealed class LogPlaces(LiftingDeclaration lifting, int index, SourceMap map, SourceMap? system)
{
    public SourceSpan Of(Warning warning) => Argument(warning.Kind == WarningKind.SampleTimeMismatch ? "Time" : "path");

    public SourceSpan Of(KoopmanException fault) => fault.Fault switch
    {
        Fault.MissingColumn => Columns().FirstOrDefault(column => IsAbout(fault, column.Column)).Place ?? Argument("path"),
        Fault.TooFewRows => Argument("Rows"),
        Fault.InvalidArgument => Argument(null),
        _ => Argument("path"),
    };

    private static bool IsAbout(KoopmanException fault, LogColumn? column) => column is not null
        && fault.Message.Contains(
            $"no column {(column.Header is null ? column.ToString() : LogFile.Quote(column.Header))}.", StringComparison.Ordinal);

    private SourceSpan Argument(string? name) => map.Locate(AttributeNames.CsvData, name, index);

    private IEnumerable<(LogColumn? Column, SourceSpan? Place)> Columns() =>
    [
        .. lifting.Inputs.Select((signal, i) => (signal.Column, system?.Locate(AttributeNames.Input, "Column", i))),
        .. lifting.Disturbances.Select((signal, i) => (signal.Column, system?.Locate(AttributeNames.Disturbance, "Column", i))),
        .. lifting.Outputs.Select((signal, i) =>
            (signal.Column, system?.Locate(lifting.IsState ? AttributeNames.State : AttributeNames.Output, "Column", i))),
        (lifting.Logs[index].Time, Argument("Time")),
        (lifting.Logs[index].Episode, Argument("Episode")),
    ];
}
