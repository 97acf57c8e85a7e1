using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>What a type's attributes and methods mean. It holds no names of types or locals, and no locations.</summary>
internal abstract record Declaration
{
    /// <summary>The canonical form, which covers the declarations that this one builds on.</summary>
    /// <remarks>
    /// Its members are fixed once they are released. A later argument is added with <see cref="Json.Plus"/>, and only where it is set.
    /// </remarks>
    public abstract Json ToJson();

    /// <summary>SHA-256 of the canonical form.</summary>
    public string Hash() => JsonDigest.Of(ToJson());
}
