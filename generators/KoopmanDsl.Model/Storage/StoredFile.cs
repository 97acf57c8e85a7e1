using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>A whole <c>.koopman.json</c> file: its checksum holds, and its numbers have the sizes that its declaration implies.</summary>
/// <param name="Root">All of it, with the members that only the tool reads.</param>
/// <param name="Declaration">The lifting or design that it was made for.</param>
internal sealed record StoredFile(Json Root, Declaration Declaration)
{
    /// <summary>The format that this version writes, and the newest that it reads.</summary>
    public const int Format = 3;

    public const string ModelMember = "model";

    public string Type { get; } = Root["type"].AsString();

    public string DeclarationHash { get; } = Root["declarationHash"].AsString();

    public string DataHash { get; } = Root["dataHash"].AsString();

    public string Checksum { get; } = Root["checksum"].AsString();

    /// <summary>A lifting has this or a <see cref="Model"/>.</summary>
    public StoredPredictor? Predictor { get; init; }

    public ProcessModel? Model { get; init; }

    /// <summary>A design has one.</summary>
    public Law? Law { get; init; }

    /// <summary>A design has one.</summary>
    public CertificateParts? Certificate { get; init; }

    /// <summary>The text of a file: the header, then the members of <paramref name="content"/>, then the checksum.</summary>
    public static string Write(
        string type, Declaration declaration, string dataHash, params IEnumerable<(string Name, Json Value)> content) =>
        Seal(Json.Object([
            ("format", Format),
            ("type", type),
            ("kind", KindOf(declaration)),
            ("declarationHash", declaration.Hash()),
            ("dataHash", dataHash),
            ("declaration", declaration.ToJson()),
            .. content]));

    /// <summary>The text of an object, with a fresh checksum as its last member.</summary>
    public static string Seal(Json root) => JsonWriter.Indented(Json.Object([.. Unsealed(root), ("checksum", ChecksumOf(root))]));

    public static string ChecksumOf(Json root) => JsonDigest.Of(Json.Object(Unsealed(root)));

    public bool Equals(StoredFile? other) => Checksum == other?.Checksum;

    public override int GetHashCode() => Checksum.GetHashCode();

    private static IEnumerable<(string Name, Json Value)> Unsealed(Json root) => root.Members.Where(member => member.Name != "checksum");

    private static string KindOf(Declaration declaration) => declaration switch
    {
        LiftingDeclaration => "lifting",
        DesignDeclaration design => design.Kind.StoredName,
        _ => throw new ArgumentException("Only liftings and designs are stored.", nameof(declaration)),
    };
}
