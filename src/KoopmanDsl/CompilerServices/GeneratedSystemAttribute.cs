using System.ComponentModel;

namespace KoopmanDsl.CompilerServices;

/// <summary>Carries a system's declaration to the projects that reference it, which cannot read its source.</summary>
/// <param name="declaration">The declaration, as JSON.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class GeneratedSystemAttribute(string declaration) : Attribute
{
    /// <summary>The declaration, as JSON.</summary>
    public string Declaration { get; } = declaration;
}
