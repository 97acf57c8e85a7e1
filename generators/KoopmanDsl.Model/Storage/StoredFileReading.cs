using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>What reading a stored file gave: the file, or else the reason, as a clause such as "it is truncated".</summary>
internal sealed record StoredFileReading(StoredFile? File, string? Reason = null, bool IsNewerFormat = false)
{
    /// <summary>In characters. The largest lifting needs about half of it.</summary>
    public const int LengthLimit = 500_000_000;

    /// <summary>Never throws, whatever the text.</summary>
    public static StoredFileReading Of(string text)
    {
        try
        {
            return text.Length <= LengthLimit ? Read(JsonReader.Parse(text)) : new(null, $"it is longer than {LengthLimit} characters");
        }
        catch (FormatException exception)
        {
            bool isConflict = text.StartsWith("<<<<<<<", StringComparison.Ordinal) || text.Contains("\n<<<<<<<");
            return new(null, isConflict ? "it holds a merge conflict" : exception.Message);
        }
    }

    private static StoredFileReading Read(Json root)
    {
        // A newer format may seal itself in another way, so its number is read before anything else.
        int format = root["format"].AsInteger(1);
        if (format > StoredFile.Format)
        {
            return new(null, $"it has format {format}, and this version reads format {StoredFile.Format}", IsNewerFormat: true);
        }

        if (root["checksum"].AsString() != StoredFile.ChecksumOf(root))
        {
            return new(null, "it was altered, and no longer matches its checksum");
        }

        try
        {
            StoredFile file = ReadContent(root, format);
            return file.DeclarationHash == file.Declaration.Hash() ? new(file) : new(null, "its declaration does not match its hash");
        }
        catch (FormatException exception)
        {
            return new(null, $"it has the wrong shape ({exception.Message})");
        }
    }

    private static StoredFile ReadContent(Json root, int format)
    {
        (string kind, Json declaration) = (root["kind"].AsString(), root["declaration"]);
        if (kind == "lifting")
        {
            var lifting = LiftingDeclaration.FromJson(declaration);
            return lifting.ProcessFeature is null
                ? new(root, lifting) { Predictor = StoredPredictor.FromJson(root["predictor"], lifting) }
                : new(root, lifting) { Model = lifting.ReadModel(root) };
        }

        DesignDeclaration design = DesignKinds.All.Where(known => known.StoredName == kind)
            .Select(known => known.Read(declaration, LiftingDeclaration.FromJson(declaration["lifting"])))
            .FirstOrDefault(read => read is not null) ?? throw new FormatException("its kind is not one that this version knows");
        design = design with { Timeout = declaration.Find("timeout")?.AsNumber() };
        if (Timeouts.Mistake(design.Timeout, design.Lifting.System.SampleTime ?? 1) is not null)
        {
            throw new FormatException("its timeout is out of range");
        }

        var certificate = CertificateParts.FromJson(format == 1 ? Format1.Certificate(root["certificate"]) : root["certificate"]);
        Law law = certificate.IsVerified && !design.Kind.HasProof ? throw new FormatException($"{design.Kind.Description} claims a proof")
            : design.Lifting.ProcessFeature is { } feature && !design.Kind.UsesProcessModel
                ? throw new FormatException($"{design.Kind.Description} cannot use {feature}")
            : design.Lifting.Features.Argument is { } argument
                ? throw new FormatException($"{design.Kind.Description} cannot use {argument}")
            : design.ReadLaw(root["law"]).WithModel(root, design.Lifting) with { TimeoutSamples = design.TimeoutSamples };
        return new(root, design) { Law = law, Certificate = law.Corrected(certificate) };
    }
}
