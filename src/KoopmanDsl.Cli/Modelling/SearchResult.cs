using System.Text.Json;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The ranking of a search, its verdicts, and the best model fitted to all training rows.</summary>
internal sealed record SearchResult(
    IReadOnlyList<Candidate> Ranked, bool IsComplete, Certifier Verdicts, FitResult Best, TrainingData Training)
{
    private const int PrintedLeaders = 10;

    private string Attributes => new PastedDeclarations(Training).Write(Ranked[0].Lifting, Certified);

    private LiftingSpec? Certified => Verdicts[Ranked[0]].IsCertified == true
        ? Ranked[0].Lifting
        : Ranked.Where(candidate => Verdicts[candidate].IsCertified == true).Select(Certifier.Designed).FirstOrDefault();

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("attributes", Attributes);
        json.WriteBoolean("complete", IsComplete);
        json.WriteStructure(Ranked[0].Lifting);
        Best.WriteOutcome(json);
        json.WriteArray("candidates", Ranked, candidate => Write(json, candidate));
    }

    public void Print(TextWriter output)
    {
        output.WriteLine($"Rank  Delay  Degree  Model     Ridge  Terms  Horizon  {"Certified",-18}  Held-out RMSE");
        foreach ((int rank, Candidate candidate) in Ranked.Index().Where(c => c.Index < PrintedLeaders || Verdicts.Tried.Contains(c.Item)))
        {
            LiftingSpec lifting = candidate.Lifting;
            string error = candidate.Error.Divergence is { } divergence
                ? Invariant($"diverges at step {divergence.Step}")
                : string.Join(", ", candidate.Error.Rmse.Select(rmse => Invariant($"{rmse:G4}")));
            output.WriteLine(
                Invariant($"{rank + 1,4}  {lifting.Delay,5}  {lifting.Degree,6}  {lifting.Model.Flag(),-8}  {lifting.Ridge,5:0e0;;0}  ")
                + Invariant($"{lifting.Terms,5:0;;all}  {lifting.Horizon,7}  {Verdicts[candidate].Summary,-18}  {error}"));
        }

        output.WriteLine();
        output.WriteLine(
            Invariant($"Of {Ranked.Count} candidates, {Ranked.Count(c => c.Error.Divergence is not null)} diverge and rank last."));
        Best.PrintTest(output);
        output.WriteLine();
        output.Write(Attributes.ReplaceLineEndings());
    }

    private void Write(Utf8JsonWriter json, Candidate candidate)
    {
        Verdict verdict = Verdicts[candidate];
        json.WriteStartObject();
        json.WriteStructure(candidate.Lifting);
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
