using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>A method's parameter. A public method documents it, and checks its length unless that is null.</summary>
internal sealed record Parameter(string Type, string Name, int? Length = null, string Summary = "", bool IsResult = false)
{
    private const int NamesListed = 12;

    /// <summary>As they are declared, with this modifier before each result.</summary>
    public static string List(IEnumerable<Parameter> parameters, string modifier = "out") =>
        CSharpText.List(parameters.Select(parameter => $"{(parameter.IsResult ? modifier + " " : "")}{parameter.Type} {parameter.Name}"));

    public static Parameter In(string name, int? length, string summary) => new("ReadOnlySpan<double>", name, length, summary);

    public static Parameter Out(string name, int? length, string summary) => new("Span<double>", name, length, summary);

    public static Parameter In(string name, IReadOnlyList<SignalDeclaration> signals, string role) =>
        In(name, signals.Count, Describe(role, [.. signals.Select(signal => signal.Name)]));

    public static Parameter Out(string name, IReadOnlyList<SignalDeclaration> signals, string role) =>
        In(name, signals, role) with { Type = "Span<double>" };

    public static Parameter Window(IReadOnlyList<string> names) =>
        In("xi", names.Count, Describe("The window, in the user's units", names));

    private static string Describe(string role, IReadOnlyList<string> names) => role + ": " + names.Count switch
    {
        0 => "none.",
        <= NamesListed => CSharpText.List(names) + ".",
        _ => $"{CSharpText.List(names.Take(NamesListed - 1))}, …, {names[names.Count - 1]}.",
    };
}
