namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the public members of the user's type.</summary>
internal static class MethodWriter
{
    /// <summary>The documentation, the signature, a check of each length, and the body. With no body, the method throws.</summary>
    public static void Method(this SourceFile source, string summary, string header, Parameter[] parameters, Action<CodeWriter>? body)
    {
        CodeWriter code = source.Members;
        code.Summary(summary, [.. parameters.Select(parameter => (parameter.Name, parameter.Summary))]);
        code.Block($"{header}({Parameter.List(parameters)})", () =>
        {
            if (body is null)
            {
                code.Line(source.ThrowNotBuilt);
                return;
            }

            code.Lines(
                parameters.Where(span => span.Length is not null).Select(span => $"KoopmanSpans.Require({span.Name}, {span.Length});"));
            code.Gap();
            body(code);
        });
    }

    /// <summary>With no value, the property throws.</summary>
    public static void Property(this SourceFile source, string summary, string header, string? value)
    {
        source.Members.Summary(summary);
        source.Members.Line($"public {header} => {(value is null ? source.ThrowNotBuilt : value + ";")}");
    }

    public static void Constant(this SourceFile source, string summary, string name, int value)
    {
        source.Members.Summary(summary);
        source.Members.Line($"public const int {name} = {value};");
    }
}
