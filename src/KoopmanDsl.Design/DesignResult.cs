using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design;

/// <summary>A finished design. Its proof, if it has one, has passed <see cref="ProofCheck"/>.</summary>
internal sealed record DesignResult(LiftingSpec Lifting, Law Law, Proof? Proof, CertificateParts Certificate)
{
    /// <summary>What its stored file holds besides, such as the model of a design that has no proof to hold one.</summary>
    public IReadOnlyList<(string Name, Json Value)> Extras { get; init; } = [];

    /// <summary>What the checks of the data left in doubt. The certificate repeats each.</summary>
    public IReadOnlyList<Warning> Warnings { get; private init; } = [];

    /// <summary>The design with further evidence and warnings, in its certificate too.</summary>
    public DesignResult With(string evidence, IEnumerable<Warning?> warnings)
    {
        Warning[] found = [.. warnings.OfType<Warning>()];
        Paragraph Extended(Paragraph paragraph) =>
            paragraph.Heading == Paragraph.Evidence ? paragraph with { Text = $"{evidence.Trim()} {paragraph.Text}".Trim() } : paragraph;
        CertificateParts extended = Certificate with { Paragraphs = [.. Certificate.Paragraphs.Select(Extended)] };
        return this with { Warnings = [.. Warnings, .. found], Certificate = found.Select(w => w.Message).Aggregate(extended, Warned) };
    }

    /// <summary>The design with a word on the warnings about its log. Whoever read the log has given those in full.</summary>
    public DesignResult WithFlaws(IEnumerable<Warning> ofLog) => Wording.Flaws(ofLog) is { } flaws
        ? this with { Certificate = Warned(Certificate, $"Reading the data found that {flaws}. The warnings about the log say where.") }
        : this;

    public Certificate PublicCertificate() => new(Certificate.ToString())
    {
        IsVerified = Certificate.IsVerified,
        IsBoundRefuted = Certificate.IsBoundRefuted,
        RefutationRatio = Certificate.RefutationRatio,
        DecayRate = Certificate.DecayRate,
        UltimateLevel = Certificate.UltimateLevel,
        Coverage = Certificate.Coverage,
    };

    /// <summary>The program that a build would print, and a machine that runs it with the user's own observables.</summary>
    public (LoopProgram Program, LoopMachine<double> Machine) Interpret()
    {
        LoopProgram program = Law.Lower(Lifting.ToDeclaration(), Certificate.IsGuarantee);
        Dictionary<string, Func<double[], double>> observables = Lifting.Observables.Index()
            .ToDictionary(
                entry => DictionaryEntries.RoutineName(entry.Index), Func<double[], double> (entry) => xi => entry.Item.Evaluate(xi));
        return (program, new(program, new FloatingPoint(), routine => observables.GetValueOrDefault(routine.Name)));
    }

    private static CertificateParts Warned(CertificateParts certificate, string warning) => certificate with
    {
        Verdict = certificate.Verdict == Wording.Verified ? Wording.VerifiedWithWarnings : certificate.Verdict,
        Paragraphs = [.. certificate.Paragraphs, new(Paragraph.Warning, warning)],
    };
}
