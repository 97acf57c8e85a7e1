using System.Globalization;
using System.Text.Json;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Simulation;

namespace KoopmanDsl.Cli.Running;

/// <summary>What a stored controller did on its model.</summary>
/// <param name="Loop">The controller and the model.</param>
/// <param name="Scenario">A stage for each sample.</param>
/// <param name="Rows">One for each stage, unless the model ran away.</param>
internal sealed record SimulatedRun(StoredLoop Loop, IReadOnlyList<Stage> Scenario, IReadOnlyList<RunRow> Rows)
{
    public Reports.Clock Clock => new(Loop.SampleTime);

    public bool RanAway => Rows.Count < Scenario.Count;

    public string[] Columns =>
    [
        RunColumns.Time,
        .. Loop.Signals.Select(signal => signal.Name),
        .. Loop.Tracked.Select(signal => RunColumns.SetPoint(Loop.Signals[signal].Name)),
        .. Loop.Lifting.Inputs.Select(input => RunColumns.Load(input.Name)),
        .. RunColumns.Ending.Split(',', StringSplitOptions.RemoveEmptyEntries),
    ];

    /// <summary>The events of the usual scenario. One from a file has no words.</summary>
    public IEnumerable<(int Sample, Stage Stage)> Events =>
        Scenario.Index().Where(at => at.Item.Clause.Length > 0 && (at.Index == 0 || Scenario[at.Index - 1] != at.Item));

    public IEnumerable<string> Warnings => new[]
    {
        RanAway ? $"The model runs away after {Clock.Span(Rows.Count)}, so the run ends there. Try smaller steps and loads." : null,
        Rows.Any(row => row.Status.HasFlag(ControllerStatus.OutOfRange))
            ? "The run leaves the range that the certificate covers. The model may not be like the plant there."
            : null,
    }.OfType<string>();

    /// <summary>A regulator's outputs are held to its operating point.</summary>
    private IEnumerable<(string Name, double[] Errors)> Errors => Loop.Tracked.Length > 0
        ? Loop.Tracked.Select((signal, i) => ErrorsOf(signal, row => row.Stage.SetPoints[i]))
        : Loop.Lifting.Outputs.Select((output, i) => ErrorsOf(Loop.Drivers + i, _ => output.Nominal));

    public IEnumerable<string> Lines() => Values()
        .Select(row => string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture))))
        .Prepend(string.Join(',', Columns.Select(InputSequence.Quoted)));

    public IEnumerable<string> Summary() =>
    [
        $"Simulated {Clock.Span(Rows.Count)} of {Loop.File.Type} on its own model, without noise. Only the plant can test that model.",
        .. Events.Select(at => $"After {Clock.Span(at.Sample)}, {at.Stage.Clause}."),
        .. Errors.Select(of =>
            Invariant($"The error of '{of.Name}' is {of.Errors.Average():G3} in the mean, and {of.Errors[^1]:G3} at the end.")),
        .. Loop.Lifting.Inputs.Select((input, i) =>
            Invariant($"'{input.Name}' goes from {Rows.Min(row => row.Signals[i]):G4} to {Rows.Max(row => row.Signals[i]):G4}.")),
    ];

    public void Write(Utf8JsonWriter json, bool withValues)
    {
        json.WriteArray("columns", Columns);
        json.WriteNumber("rows", Rows.Count);
        json.WriteBoolean("ranAway", RanAway);
        json.WriteArray("errors", Errors, of =>
        {
            json.WriteStartObject();
            json.WriteString("output", of.Name);
            json.WriteFinite("mean", of.Errors.Average());
            json.WriteFinite("largest", of.Errors.Max());
            json.WriteFinite("final", of.Errors[^1]);
            json.WriteEndObject();
        });
        if (withValues)
        {
            json.WriteRows("values", Values());
        }
    }

    private (string, double[]) ErrorsOf(int signal, Func<RunRow, double> aim) =>
        (Loop.Signals[signal].Name, [.. Rows.Select(row => Math.Abs(row.Signals[signal] - aim(row)))]);

    private IEnumerable<double[]> Values() => Rows.Select(double[] (row, k) =>
    [
        double.Parse(Invariant($"{Clock.At(k):G12}"), CultureInfo.InvariantCulture),
        .. row.Signals,
        .. row.Stage.SetPoints,
        .. row.Stage.Loads,
        (int)row.Status,
        row.IsCertified ? 1 : 0,
    ]);
}
