using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Pipeline;

/// <summary>A type to generate members for. Unless it has problems it holds no location, so moving it leaves the cache valid.</summary>
/// <param name="Type">The type.</param>
/// <param name="Declaration">Null if it has an error, and then nothing is generated.</param>
/// <param name="Basis">The system of a lifting, or the lifting of a design.</param>
/// <param name="Problems">Those of its source.</param>
internal sealed record Target<T>(HostType Type, T? Declaration, HostType? Basis, EquatableArray<Problem> Problems)
    where T : Declaration
{
    public bool NeedsStoredFile => Declaration is DesignDeclaration or LiftingDeclaration { HasData: true };

    /// <summary>Its stored file, only if that may be compiled in.</summary>
    public StoredFile? File { get; init; }

    /// <summary>Why a stored file that it needs may not be compiled in. It gets its location only when it is reported.</summary>
    public Problem? Refusal { get; init; }
}
