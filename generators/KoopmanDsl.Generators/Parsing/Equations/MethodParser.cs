using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Reads an attributed method as a function of named variables.</summary>
internal static class MethodParser
{
    /// <summary>The one method with any of these attributes. A second is reported.</summary>
    public static WrittenAttribute? Single(ParseContext context, params string[] attributes)
    {
        IReadOnlyList<WrittenAttribute> methods = context.All(attributes);
        foreach (WrittenAttribute extra in methods.Skip(1))
        {
            string cause = $"'{methods[0].Target.Name}' is already the [{methods[0].Name}] method. Keep one";
            context.Report(Rules.InvalidMethod, extra.Location.Span, extra.Target.Name, extra.Name, cause);
        }

        return methods.Count > 0 ? methods[0] : null;
    }

    /// <param name="context">The type that holds the method.</param>
    /// <param name="attribute">The attribute on the method.</param>
    /// <param name="variables">The names that parameters may have.</param>
    /// <param name="results">The names of the results.</param>
    /// <param name="spanLength">If given, there are this many variables, and the method may take them all as one span.</param>
    public static ExpressionGraph? Parse(
        ParseContext context,
        WrittenAttribute attribute,
        IReadOnlyList<string> variables,
        IReadOnlyList<string> results,
        int? spanLength = null)
    {
        var method = (IMethodSymbol)attribute.Target;
        if (!method.IsStatic)
        {
            context.Report(Rules.NotStatic, SourceSpan.Of(method), method.Name, attribute.Name);
            return null;
        }

        if (ResultMismatch(method, results) is { } mismatch)
        {
            context.Report(Rules.InvalidMethod, SourceSpan.Of(method), method.Name, attribute.Name, mismatch);
            return null;
        }

        CallReader calls = new(context);
        Expression[][] arguments = spanLength is { } length && method.Parameters is [var only] && Values.IsSpan(only.Type)
            ? [[.. Enumerable.Range(0, length).Select(calls.Builder.Variable)]]
            : [.. method.Parameters.Select(Expression[] (p) => [.. Bind(context, attribute, p, variables).Select(calls.Builder.Variable)])];
        try
        {
            return arguments.Any(argument => argument.Length == 0)
                ? null
                : calls.Builder.Build(spanLength ?? variables.Count, calls.Call(method, arguments, attribute.Syntax));
        }
        catch (UnreadableException exception)
        {
            context.Report(exception.Problem);
            return null;
        }
    }

    private static string? ResultMismatch(IMethodSymbol method, IReadOnlyList<string> results)
    {
        IFieldSymbol[] elements = method.ReturnType is INamedTypeSymbol { IsTupleType: true } tuple ? [.. tuple.TupleElements] : [];
        bool fits = results.Count == 1
            ? Values.IsDouble(method.ReturnType)
            : elements.Length == results.Count && elements.All(element => Values.IsDouble(element.Type));
        string order = $"({string.Join(", ", results)})";
        return !fits ? "make it return " + (results.Count == 1 ? "a double" : $"a tuple of {results.Count} doubles, {order}")
            : elements.Where((element, i) => element.Name != results[i] && results.Contains(element.Name)).Any()
            ? $"results count by position, not by name. Return them as {order}"
            : null;
    }

    // Gives the parameter's variable, or none after reporting why.
    private static int[] Bind(ParseContext context, WrittenAttribute attribute, IParameterSymbol parameter, IReadOnlyList<string> variables)
    {
        int[] matches = [.. Enumerable.Range(0, variables.Count).Where(index => variables[index] == parameter.Name)];
        if (!Values.IsDouble(parameter.Type))
        {
            string cure = $"make its parameter '{parameter.Name}' a double";
            context.Report(Rules.InvalidMethod, SourceSpan.Of(parameter), attribute.Target.Name, attribute.Name, cure);
            return [];
        }

        if (matches.Length == 0)
        {
            string list = string.Join(", ", variables.Take(NamesListed)) + (variables.Count > NamesListed ? ", …" : "");
            var method = (IMethodSymbol)attribute.Target;
            context.Report(new(Rules.UnknownSignal, SourceSpan.Of(parameter), [parameter.Name, list])
            {
                Replacement = Spelling.Closest(parameter.Name, variables.Except(method.Parameters.Select(other => other.Name))),
            });
        }

        return matches;
    }
}
