using System.Text.Json;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman verify</c>.</summary>
internal sealed class VerifyCommand : ToolCommand
{
    private readonly Argument<string[]> _files =
        new("FILE") { Description = "A design's .koopman.json file.", Arity = ArgumentArity.OneOrMore };

    public VerifyCommand()
        : base(
            "verify",
            "Check the proof in a stored design again, in exact arithmetic. It needs neither the data nor a solver.",
            "koopman verify Regulator.koopman.json",
            "koopman verify Left.koopman.json Right.koopman.json --json") => Arguments.Add(_files);

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        StoredVerdict[] verdicts = [.. arguments.GetRequiredValue(_files).Select(StoredVerdict.Of)];
        bool isVerified = verdicts.All(verdict => verdict.IsVerified);
        invocation.Succeed(
            json =>
            {
                json.WriteBoolean("verified", isVerified);
                json.WriteBoolean("guaranteed", isVerified && !verdicts.Any(IsRefuted));
                json.WriteArray("files", verdicts, verdict => Write(json, verdict));
                invocation.Warn(verdicts.Where(IsRefuted).Select(refuted => $"{refuted.Path}: {NoGuarantee(refuted)}"));
            },
            output => verdicts.SelectMany(Lines).ToList().ForEach(output.WriteLine));
        return isVerified ? ExitCode.Success : ExitCode.Failure;
    }

    private static bool IsRefuted(StoredVerdict verdict) => verdict is { IsVerified: true, File.Certificate.IsBoundRefuted: true };

    private static string NoGuarantee(StoredVerdict verdict) => "NO GUARANTEE: the data refute the bound that the proof assumes, "
        + Invariant($"by a factor of {verdict.File?.Certificate?.RefutationRatio:G4}. It says nothing about the plant.");

    private static IEnumerable<string> Warnings(CertificateParts certificate) =>
        certificate.Paragraphs.Where(paragraph => paragraph.Heading == Paragraph.Warning).Select(paragraph => paragraph.Text);

    private static IEnumerable<string> Lines(StoredVerdict verdict) => verdict is { IsVerified: true, File.Certificate: { } certificate }
        ?
        [
            $"{verdict.Path}: verified{(certificate.IsBoundRefuted ? ", but NO GUARANTEE" : "")}",
            "  The checksum holds, the proof passes the exact check for the stored law, and the certificate agrees with both.",
            Invariant($"  Decay rate {certificate.DecayRate}; ")
                + (certificate.UltimateLevel is { } level ? Invariant($"ultimate level {level}.") : "no ultimate level is proven."),
            "  " + (certificate.IsBoundRefuted ? NoGuarantee(verdict) : "It holds for the plant as far as its model and bound do."),
            .. Warnings(certificate).Select(warning => $"  Warning: {PlainText.OneLine(warning)}"),
        ]
        :
        [
            $"{verdict.Path}: NOT verified",
            .. verdict.Failures.Select(failure => $"  {failure.Step}: {PlainText.OneLine(failure.Reason)}."),
            .. verdict.ProofHolds ? ["  The proof passes the exact check, but that alone is not enough."] : Array.Empty<string>(),
        ];

    private static void Write(Utf8JsonWriter json, StoredVerdict verdict)
    {
        json.WriteStartObject();
        json.WriteString("path", verdict.Path);
        json.WriteBoolean("verified", verdict.IsVerified);
        json.WriteBoolean("proofHolds", verdict.ProofHolds);
        json.WriteArray("failures", verdict.Failures, failure =>
        {
            json.WriteStartObject();
            json.WriteString("step", JsonNamingPolicy.CamelCase.ConvertName(failure.Step.ToString()));
            json.WriteString("reason", failure.Reason);
            json.WriteEndObject();
        });
        if (verdict is { IsVerified: true, File.Certificate: { } certificate })
        {
            json.WriteFinite("decayRate", certificate.DecayRate);
            json.WriteFinite("ultimateLevel", certificate.UltimateLevel);
            json.WriteBoolean("boundRefuted", certificate.IsBoundRefuted);
            json.WriteFinite("refutationRatio", certificate.RefutationRatio);
            json.WriteArray("warnings", Warnings(certificate));
        }

        json.WriteEndObject();
    }
}
