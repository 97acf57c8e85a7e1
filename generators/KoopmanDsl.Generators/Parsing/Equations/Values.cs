using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>The types that an equation computes with. A value of any of them is read as an array of expressions.</summary>
internal static class Values
{
    public static bool IsDouble(ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static bool IsNumber(ITypeSymbol? type) => IsDouble(type) || type?.SpecialType == SpecialType.System_Int32;

    public static bool IsSpan(ITypeSymbol? type) => type?.ToDisplayString() == "System.ReadOnlySpan<double>";

    /// <summary>Whether a conversion keeps every number as it is: from int or double to double, or between tuples of them.</summary>
    public static bool IsExact(ITypeSymbol? from, ITypeSymbol? to) =>
        from is INamedTypeSymbol { IsTupleType: true } source && to is INamedTypeSymbol { IsTupleType: true } target
            ? source.TupleElements.Zip(target.TupleElements, (a, b) => IsExact(a.Type, b.Type)).All(isExact => isExact)
            : IsNumber(from) && (IsDouble(to) || SymbolEqualityComparer.Default.Equals(from, to));
}
