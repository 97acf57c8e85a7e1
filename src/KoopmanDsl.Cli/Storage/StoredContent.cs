using KoopmanDsl.Design;
using KoopmanDsl.Design.Synthesis;
using KoopmanDsl.Generators.Serialization;
using KoopmanDsl.Generators.Storage;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The members of a stored file between its header and its checksum.</summary>
internal sealed class StoredContent : List<(string Name, Json Value)>
{
    public static StoredContent Of(Surrogate model, IEnumerable<StoredWarning> warnings)
    {
        bool isBilinear = model.Lifting is { Model: SurrogateModel.Bilinear, Inputs.Count: > 0 };
        double[][] bTilde = isBilinear ? model.BTilde.ToRowArrays() : [];
        return
        [
            (StoredWarning.Member, Json.Array(warnings.Select(warning => warning.ToJson()))),
            ("predictor", new StoredPredictor(model.A.ToRowArrays(), model.B0.ToRowArrays(), bTilde).ToJson()),
        ];
    }

    public static StoredContent Of(Controller controller)
    {
        (Certificate c, ControlLaw law) = (controller.Certificate, controller.Coefficients);
        var certificate = new StoredCertificate(
            c.IsVerified, c.IsBoundRefuted, c.RefutationRatio, c.DecayRate, c.UltimateLevel, c.Coverage, c.ToString());
        return
        [
            ("certificate", certificate.ToJson()),
            ("law", new StoredLaw(law.IsLifted, law.Level, law.Numerators, law.Denominator).ToJson()),
            ("proof", ProofWriter.Write(controller.Proof)),
        ];
    }
}
