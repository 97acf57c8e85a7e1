using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Inlines the calls of one equation, each once for the same arguments, and keeps its reading within the limits.</summary>
internal sealed class CallReader(ParseContext context)
{
    private readonly Dictionary<ISymbol, Dictionary<EquatableArray<Expression>, Expression[]>> _known = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _active = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private int _depth;
    private int _visits;

    public ExpressionBuilder Builder { get; } = new();

    public Expression[] Call(IMethodSymbol method, Expression[][] arguments, SyntaxNode site)
    {
        method = method.PartialImplementationPart ?? method;
        if (!_known.TryGetValue(method, out Dictionary<EquatableArray<Expression>, Expression[]>? results))
        {
            _known[method] = results = [];
        }

        EquatableArray<Expression> key = [.. arguments.SelectMany(argument => argument)];
        if (!results.TryGetValue(key, out Expression[]? result))
        {
            IBlockOperation body = _active.Add(method) ? Body(method, site) : throw new UnreadableException(site, "remove the recursion");
            results[key] = result = new StatementReader(this, method.Parameters, arguments).Read(body);
            _active.Remove(method);
        }

        return result;
    }

    /// <summary>Reads one level further down.</summary>
    public T Descend<T>(IOperation operation, Func<T> read)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        string? excess = ++_depth > DepthLimit ? $"nests more than {DepthLimit} deep. Move parts of it into locals"
            : ++_visits > VisitLimit || Builder.Count > OperationLimit
                ? $"has more than {OperationLimit} operations, with its calls. Simplify it"
            : null;
        T result = excess is null
            ? read()
            : throw new UnreadableException(new(Rules.TooLarge, SourceSpan.Of(operation.Syntax), [$"The equation {excess}."]));
        _depth--;
        return result;
    }

    private IBlockOperation Body(IMethodSymbol method, SyntaxNode site)
    {
        if (!context.IsInProject(method) || method.DeclaringSyntaxReferences is not [var reference, ..])
        {
            throw new UnreadableException(site, $"use the project's own static methods, or these of Math: {MathFunctions.Names}");
        }

        if (!(method.IsStatic || method.MethodKind == MethodKind.LocalFunction) || method.IsGenericMethod || method.ReturnsByRef
            || method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out))
        {
            throw new UnreadableException(site, $"make '{method.Name}' static and not generic, with no ref or out");
        }

        SyntaxNode syntax = reference.GetSyntax(context.Cancellation);
        if (!_models.TryGetValue(syntax.SyntaxTree, out SemanticModel? model))
        {
            _models[syntax.SyntaxTree] = model = context.Compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        IBlockOperation? body = model.GetOperation(syntax, context.Cancellation) switch
        {
            IMethodBodyOperation declared => declared.BlockBody ?? declared.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            IBlockOperation block when syntax is ArrowExpressionClauseSyntax => block,
            _ => null,
        };
        return body ?? throw new UnreadableException(site, $"give '{(method.AssociatedSymbol ?? method).Name}' a body");
    }
}
