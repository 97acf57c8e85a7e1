namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes public methods that take spans.</summary>
internal static class MethodWriter
{
    /// <summary>The documentation, the signature, a check of each length, and the body. With no body, the method throws.</summary>
    public static void Method(this SourceFile source, string summary, string header, SpanParameter[] parameters, Action<CodeWriter>? body)
    {
        CodeWriter code = source.Members;
        code.Summary(summary, [.. parameters.Select(parameter => (parameter.Name, parameter.Summary))]);
        code.Block($"{header}({CSharpText.List(parameters.Select(parameter => $"{parameter.Type} {parameter.Name}"))})", () =>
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

    public static void Constant(this SourceFile source, string summary, string name, int value)
    {
        source.Members.Summary(summary);
        source.Members.Line($"public const int {name} = {value};");
    }
}
