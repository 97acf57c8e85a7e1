using System.Diagnostics;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Search;
using KoopmanDsl.Model.Designs;
using static KoopmanDsl.Cli.Modelling.ModellingThresholds;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What came of a design.</summary>
/// <param name="IsCertified">Null if it was not tried, or not finished.</param>
/// <param name="Summary">A few words.</param>
/// <param name="Reason">The certificate or the refusal, in full.</param>
/// <param name="Advice">What the present reading gives, where that is much more.</param>
internal sealed record Verdict(bool? IsCertified, string Summary, string? Reason = null, string? Advice = null);

/// <summary>Runs the default design for the best candidates of a search and for small ones, as far as the time goes.</summary>
internal sealed class Certifier(DataSet data)
{
    private readonly Dictionary<LiftingSpec, Verdict> _verdicts = [];
    private readonly List<Candidate> _tried = [];

    public IReadOnlyList<Candidate> Tried => _tried;

    public Verdict this[Candidate candidate] => data.InputCount == 0
        ? new(false, "no: no input", "There is no input to control with.")
        : candidate.Process is not null ? new(null, "see koopman tune")
        : candidate.HasFeatures ? new(false, "no: predicts only", candidate.Lifting.Features().Refusal)
        : _verdicts.GetValueOrDefault(Designed(candidate), new(null, "not tried"));

    public void Run(IReadOnlyList<Candidate> ranked, TimeSpan budget, Action<string, double> progress, CancellationToken cancellation)
    {
        ranked = [.. ranked.Where(candidate => candidate is { Process: null, HasFeatures: false })];

        // A long window may take all the time there is, so those come last. A ridge serves prediction, and only biases a small model.
        Candidate[] best = [.. ranked.DistinctBy(candidate => SearchPlan.Structure(candidate.Lifting)).Take(Designs)];
        IEnumerable<Candidate> small = ranked.Where(candidate => SearchPlan.IsSmall(candidate.Lifting) && candidate.Lifting.Ridge == 0)
            .DistinctBy(candidate => SearchPlan.Structure(candidate.Lifting))
            .OrderBy(candidate => (candidate.Lifting.Degree, candidate.Lifting.Model == SurrogateModel.Bilinear));
        Candidate[] queue =
            [.. best.Take(1).Where(c => c.Lifting.Layout().Size <= ShortWindow).Concat(small).Concat(best).DistinctBy(Designed)];
        var clock = Stopwatch.StartNew();
        for (int i = 0; i < queue.Length && clock.Elapsed < budget; i++)
        {
            progress("Designing controllers", (double)i / queue.Length);
            LiftingSpec lifting = Designed(queue[i]);
            _tried.Add(queue[i]);
            _verdicts[lifting] = new(null, "out of time");
            TimeSpan share = (budget - clock.Elapsed) / (i + 1 < queue.Length ? 2 : 1);
            TimeLimit.Run(share, deadline => _verdicts[lifting] = Design(lifting, deadline), cancellation);
        }
    }

    /// <summary>What a design depends on. Terms and Horizon shape the predictor only.</summary>
    public static LiftingSpec Designed(Candidate candidate) => candidate.Lifting with { Terms = 0, Horizon = 1 };

    private Verdict Design(LiftingSpec lifting, CancellationToken cancellation)
    {
        try
        {
            CertificateParts certificate = ControllerDesign.Run(new(lifting), data, options: null, cancellation).Result.Certificate;
            return new(true, "yes", certificate.ToString(), certificate.Paragraphs.FirstOrDefault(p => p.Heading == Paragraph.Next)?.Text);
        }
        catch (KoopmanException refusal)
        {
            string cause = refusal.Fault switch
            {
                Fault.TooLarge => "too large",
                Fault.RankDeficient => "rank too low",
                Fault.TooFewRows => "too few rows",
                Fault.NoiseTooLarge => "too much noise",
                Fault.Infeasible => "infeasible",
                Fault.Undecided => "undecided",
                _ => "refused",
            };
            return new(false, $"no: {cause}", refusal.Message, refusal.Advice);
        }
    }
}
