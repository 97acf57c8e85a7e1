using System.Text.Json;
using KoopmanDsl.Identification.Search;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Cli.Modelling.ModellingThresholds;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The ranking of a search, its verdicts, and the best model fitted to all training rows.</summary>
internal sealed record SearchResult(
    IReadOnlyList<Candidate> Ranked, bool IsComplete, Certifier Verdicts, FitOutcome Best, TrainingData Training)
{
    public static IReadOnlyList<string> Headings { get; } =
        ["Rank", "Delay", "Degree", "Model", "Pole", "Ridge", "Terms", "Horizon", "Features", "Certified", "Held-out RMSE"];

    public string Attributes => new PastedDeclarations(Training).Write(Ranked[0].Lifting, Certified);

    /// <summary>The cells of the leaders, of the best of each kind, and of those that were designed for.</summary>
    public IEnumerable<string[]> Table =>
        from entry in Ranked.Index()
        where entry.Index < PrintedLeaders || Verdicts.Tried.Contains(entry.Item)
            || entry.Item == Ranked.First(other => Family(other) == Family(entry.Item))
        select Cells(entry.Index + 1, entry.Item);

    /// <summary>What was found about the plant, each with its heading.</summary>
    public IEnumerable<(string Heading, string Text)> Facts
    {
        get
        {
            string every = Training.Log.Options.Every > 1 ? Invariant($", with one row in {Training.Log.Options.Every} kept") : "";
            yield return ("Sample time", Training.SampleTime is { } seconds
                ? Invariant($"{seconds} s{every}, as {(Training.Log.Options.SampleTime is null ? "the log shows it" : "given")}")
                : "unknown, since the log has no time column. Give it with --sample-time");
            if (Ranked[0].Lifting.Inputs.Any(input => input.DeadTime > 0))
            {
                IEnumerable<string> deadTimes = Ranked[0].Lifting.Inputs.Select(input => Invariant($"{input.DeadTime} for {input.Name}"));
                yield return ("Dead time", $"{string.Join(", ", deadTimes)}, in samples");
            }

            if (Learned(Ranked[0]).ToArray() is [_, ..] curved)
            {
                yield return ("Learned observable", $"a rising curve of {string.Join(" and of ", curved)}, which straightens the plant");
            }

            if (Ranked.FirstOrDefault(candidate => Verdicts[candidate].Advice is not null) is { Lifting: var lifting } advised)
            {
                string structure = Invariant($"Delay = {lifting.Delay}, Degree = {lifting.Degree} and a {advised.Kind()} model");
                yield return ("Present reading", $"a regulator gains from it at {structure}. {Verdicts[advised].Advice}");
            }
        }
    }

    private LiftingSpec? Certified => Verdicts[Ranked[0]].IsCertified == true
        ? Ranked[0].Lifting
        : Ranked.Where(candidate => Verdicts[candidate].IsCertified == true).Select(Certifier.Designed).FirstOrDefault();

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("attributes", Attributes);
        json.WriteString("tune", TuneCommandLine.Of(Training));
        json.WriteBoolean("complete", IsComplete);
        json.WriteFinite("sampleTime", Training.SampleTime);
        WriteStructure(json, Ranked[0]);
        Best.Write(json);
        json.WriteArray("candidates", Ranked, candidate => Write(json, candidate));
    }

    public void Print(TextWriter output)
    {
        foreach (IReadOnlyList<string> row in Table.Prepend(Headings))
        {
            output.WriteLine(
                $"{row[0],4}  {row[1],5}  {row[2],6}  {row[3],-8}  {row[4],4}  {row[5],5}  {row[6],5}  {row[7],7}  "
                + $"{row[8],-15}  {row[9],-18}  {row[10]}");
        }

        output.WriteLine();
        output.WriteLine(
            Invariant($"Of {Ranked.Count} candidates, {Ranked.Count(c => c.Error.Divergence is not null)} diverge and rank last."));
        foreach ((string heading, string text) in Facts)
        {
            output.WriteLine($"{heading}: {text}");
        }

        Best.PrintTest(output);
        if (TuneCommandLine.Of(Training) is { } command)
        {
            output.WriteLine();
            output.WriteLine("For a controller that follows set points, run");
            output.WriteLine($"  {command}");
        }

        output.WriteLine();
        output.Write(Attributes.ReplaceLineEndings());
    }

    private static (bool IsProcess, bool HasFeatures) Family(Candidate candidate) => (candidate.Process is not null, candidate.HasFeatures);

    /// <summary>Their number, kind and width. A search tries one kind at a time.</summary>
    private static string Features(LiftingSpec lifting) =>
        lifting.RadialBases > 0 ? Invariant($"{lifting.RadialBases} radial, {lifting.FeatureWidth}")
        : lifting.FourierFeatures > 0 ? Invariant($"{lifting.FourierFeatures} Fourier, {lifting.FeatureWidth}")
        : "none";

    private static IEnumerable<string> Learned(Candidate candidate) => candidate.Lifting.Inputs.Concat(candidate.Lifting.Outputs)
        .Where((_, signal) => candidate.Process?.Window.Signals[signal].Curve is not null)
        .Select(signal => signal.Name);

    private static void WriteStructure(Utf8JsonWriter json, Candidate candidate)
    {
        ProcessModel? process = candidate.Process;
        json.WriteStructure(candidate.Lifting with { Degree = process?.Dictionary.Degree ?? candidate.Lifting.Degree }, candidate.Kind());
        json.WriteBoolean("automatic", candidate.Lifting.Automatic);
        json.WriteFinite("pole", candidate.Lifting.Pole ?? 0);
        json.WriteArray("deadTimes", candidate.Lifting.Inputs.Select(input => (double)(input.DeadTime ?? 0)));
        json.WriteArray("learnedObservables", Learned(candidate));
    }

    private string[] Cells(int rank, Candidate candidate)
    {
        LiftingSpec lifting = candidate.Lifting;
        string error = candidate.Error.Divergence is { } divergence
            ? Invariant($"diverges at step {divergence.Step}")
            : string.Join(", ", candidate.Error.Rmse.Select(rmse => Invariant($"{rmse:G4}")));
        string terms = lifting.Automatic ? "auto" : Invariant($"{lifting.Terms:0;;all}");
        FormattableString[] cells =
        [
            $"{rank}", $"{lifting.Delay}", $"{candidate.Process?.Dictionary.Degree ?? lifting.Degree}", $"{candidate.Kind()}",
            $"{lifting.Pole ?? 0}", $"{lifting.Ridge:0e0;;0}", $"{terms}", $"{lifting.Horizon}", $"{Features(lifting)}",
        ];
        return [.. cells.Select(Invariant), Verdicts[candidate].Summary, error];
    }

    private void Write(Utf8JsonWriter json, Candidate candidate)
    {
        Verdict verdict = Verdicts[candidate];
        json.WriteStartObject();
        WriteStructure(json, candidate);
        json.WriteNominal(candidate.Lifting);
        json.WriteArray("heldOutRmse", candidate.Error.Rmse);
        json.WriteFinite("relativeError", candidate.RelativeError);
        json.WriteFinite("divergedAt", candidate.Error.Divergence?.Step);
        json.WritePropertyName("certified");
        json.WriteRawValue(verdict.IsCertified switch { true => "true", false => "false", null => "null" });
        json.WriteString("verdict", verdict.Summary);
        json.WriteString("reason", verdict.Reason);
        json.WriteEndObject();
    }
}
