using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The members of a stored file between its header and its checksum.</summary>
internal sealed class StoredContent : List<(string Name, Json Value)>
{
    public static StoredContent Of(Surrogate model, DataSet data, IEnumerable<StoredWarning> warnings) =>
    [
        (StoredWarning.Member, Json.Array(warnings.Select(warning => warning.ToJson()))),
        Predictor(model),
        (Excerpt.Member, Excerpt.Of(model.Lifting, data).ToJson()),
    ];

    public static StoredContent Of(Controller controller, DataSet data)
    {
        (Certificate c, ControlLaw law) = (controller.Certificate, controller.Coefficients);
        var certificate = new StoredCertificate(
            c.IsVerified, c.IsBoundRefuted, c.RefutationRatio, c.DecayRate, c.UltimateLevel, c.Coverage, c.ToString());
        return
        [
            ("certificate", certificate.ToJson()),
            ("law", new StoredLaw(law.IsLifted, law.Level, law.Numerators, law.Denominator).ToJson()),
            ("proof", ProofWriter.Write(controller.Proof)),
            .. controller.UnprovenModel is { } model ? new[] { Predictor(model) } : [],
            (Excerpt.Member, Excerpt.Of(controller.Lifting, data).ToJson()),
        ];
    }

    private static (string Name, Json Value) Predictor(Surrogate model)
    {
        double[][] Columns(Range range) => [.. model.Rows.Select(row => row[range])];
        int afterInputs = model.Size + model.Lifting.Inputs.Count;
        double[][] bTilde = model.Regressors > afterInputs ? Columns(afterInputs..) : [];
        return ("predictor", new StoredPredictor(Columns(..model.Size), Columns(model.Size..afterInputs), bTilde).ToJson());
    }
}
