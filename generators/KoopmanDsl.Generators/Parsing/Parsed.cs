using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>What the parser made of one attributed type.</summary>
/// <param name="Type">The type.</param>
/// <param name="Declaration">Null if this type, or one that it builds on, has an error.</param>
/// <param name="Basis">The system of a lifting, or the lifting of a design.</param>
/// <param name="Problems">Those of this type alone.</param>
/// <param name="Locations">Where its attributes stand.</param>
internal sealed record Parsed<T>(HostType Type, T? Declaration, HostType? Basis, EquatableArray<Problem> Problems, SourceMap Locations)
    where T : Declaration;
