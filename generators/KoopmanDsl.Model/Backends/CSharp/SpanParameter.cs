using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>A span parameter of a public method. Its length is checked, unless it is null.</summary>
internal sealed record SpanParameter(string Type, string Name, int? Length, string Summary)
{
    private const int NamesListed = 12;

    public static SpanParameter In(string name, int? length, string summary) => new("ReadOnlySpan<double>", name, length, summary);

    public static SpanParameter Out(string name, int? length, string summary) => new("Span<double>", name, length, summary);

    public static SpanParameter In(string name, IReadOnlyList<SignalDeclaration> signals, string role) =>
        In(name, signals.Count, Describe(role, [.. signals.Select(signal => signal.Name)]));

    public static SpanParameter Out(string name, IReadOnlyList<SignalDeclaration> signals, string role) =>
        In(name, signals, role) with { Type = "Span<double>" };

    public static SpanParameter Window(IReadOnlyList<string> names) =>
        In("xi", names.Count, Describe("The window, in the user's units", names));

    private static string Describe(string role, IReadOnlyList<string> names) => role + ": " + names.Count switch
    {
        0 => "none.",
        <= NamesListed => CSharpText.List(names) + ".",
        _ => $"{CSharpText.List(names.Take(NamesListed - 1))}, …, {names[names.Count - 1]}.",
    };
}
