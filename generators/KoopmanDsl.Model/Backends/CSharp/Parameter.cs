namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>A parameter of a method in the file-local class.</summary>
internal sealed record Parameter(string Type, string Name, bool IsResult = false)
{
    /// <summary>As they are declared, with this modifier before each result.</summary>
    public static string List(IEnumerable<Parameter> parameters, string modifier = "out") =>
        CSharpText.List(parameters.Select(parameter => $"{(parameter.IsResult ? modifier + " " : "")}{parameter.Type} {parameter.Name}"));
}
