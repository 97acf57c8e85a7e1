using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Storage;

/// <summary>The members of a stored file between its header and its checksum.</summary>
internal sealed class StoredContent : List<(string Name, Json Value)>
{
    public static StoredContent Of(Surrogate model, Excerpt excerpt, IEnumerable<StoredWarning> warnings) =>
    [
        (StoredWarning.Member, Json.Array(warnings.Select(warning => warning.ToJson()))),
        Predictor(model),
        (Excerpt.Member, excerpt.ToJson()),
    ];

    public static StoredContent Of(ProcessView model, Excerpt excerpt) =>
        [(StoredWarning.Member, Json.Array()), .. model.Members, (Excerpt.Member, excerpt.ToJson())];

    public static StoredContent Of(DesignResult design, Excerpt excerpt, Func<WarningKind, string> idOf) =>
    [
        (StoredWarning.Member, Json.Array(design.Warnings.Select(w => new StoredWarning(idOf(w.Kind), w.Message).ToJson()))),
        ("certificate", design.Certificate.ToJson()),
        ("law", design.Law.ToJson()),
        ("proof", design.Certificate.IsVerified ? design.Proof!.ToJson() : Json.Null),
        .. design.Extras,
        (Excerpt.Member, excerpt.ToJson()),
    ];

    public static (string Name, Json Value) Predictor(Surrogate model)
    {
        double[][] Columns(Range range) => [.. model.Rows.Select(row => row[range])];
        int afterInputs = model.Size + model.Lifting.Inputs.Count;
        double[][] bTilde = model.Regressors > afterInputs ? Columns(afterInputs..) : [];
        var predictor = new StoredPredictor(Columns(..model.Size), Columns(model.Size..afterInputs), bTilde) { Features = model.Features };
        return ("predictor", predictor.ToJson());
    }
}
