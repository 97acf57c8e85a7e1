namespace KoopmanDsl.Model.Declarations;

/// <summary>The user's partial type that a declaration stands on.</summary>
/// <param name="Namespace">The parts of its namespace. The global namespace has none.</param>
/// <param name="Nesting">The types around it, outermost first, then the type itself.</param>
internal sealed record HostType(EquatableArray<string> Namespace, EquatableArray<(string Keyword, string Name)> Nesting)
{
    /// <summary>Whether the user wrote a <c>[StructLayout]</c> on it. A type can have only one.</summary>
    public bool HasOwnLayout { get; init; }

    /// <summary>The members that controllers gained after users could have written their own of the same name.</summary>
    public static IReadOnlyList<string> YieldingMembers { get; } = ["Applied", "Status"];

    /// <summary>Those of <see cref="YieldingMembers"/> that the type has, inherits, uses for something else, or is named after.</summary>
    public EquatableArray<string> OwnMembers { get; init; } = [];

    public string Name => Nesting[Nesting.Count - 1].Name;

    /// <summary>Such as <c>Plants.Tanks.Regulator</c>.</summary>
    public string QualifiedName => string.Join(".", Namespace.Concat(Nesting.Select(type => type.Name)));

    /// <summary>Such as <c>Plants.Tanks+Regulator</c>, for a nested type.</summary>
    public string MetadataName => string.Join(".", Namespace.Append(string.Join("+", Nesting.Select(type => type.Name))));

    public bool IsStruct => Nesting[Nesting.Count - 1].Keyword.EndsWith("struct", StringComparison.Ordinal);

    /// <summary>The user's own member keeps its name, and ours gives way.</summary>
    public string NameFor(string member) => OwnMembers.Contains(member) ? "Koopman" + member : member;
}
