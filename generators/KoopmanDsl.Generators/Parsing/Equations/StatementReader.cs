using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Reads the statements of one call: locals, assignments and a return.</summary>
internal sealed class StatementReader
{
    private const string Cure = "use only locals, assignments and one return, and ?: in place of if";

    // A local that is declared but not yet assigned has no entries.
    private readonly Dictionary<ISymbol, Expression[]> _variables = new(SymbolEqualityComparer.Default);
    private readonly ExpressionReader _expressions;

    public StatementReader(CallReader calls, IReadOnlyList<IParameterSymbol> parameters, Expression[][] arguments)
    {
        _expressions = new(calls, _variables);
        for (int i = 0; i < parameters.Count; i++)
        {
            _variables[parameters[i]] = arguments[i];
        }
    }

    public Expression[] Read(IBlockOperation body)
    {
        foreach (IOperation statement in body.Operations)
        {
            switch (statement)
            {
                case IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } value }:
                    return _expressions.Read(value);
                case IVariableDeclarationGroupOperation group:
                    foreach (IVariableDeclaratorOperation local in group.Declarations.SelectMany(declaration => declaration.Declarators))
                    {
                        _variables[local.Symbol] = local.Symbol.IsRef ? throw new UnreadableException(local.Syntax, "remove 'ref'")
                            : local.GetVariableInitializer() is { } initializer && !local.Symbol.IsConst
                                ? _expressions.Read(initializer.Value)
                            : [];
                    }

                    break;
                case IExpressionStatementOperation { Operation: ICompoundAssignmentOperation { OperatorMethod: null } update }:
                    Expression[] operands = [_expressions.Number(update.Target), _expressions.Number(update.Value)];
                    Assign(update.Target, [Arithmetic.Apply(update, update.OperatorKind, operands[0], operands[1])]);
                    break;
                case IExpressionStatementOperation { Operation: ISimpleAssignmentOperation or IDeconstructionAssignmentOperation } line:
                    var assignment = (IAssignmentOperation)line.Operation;
                    Assign(assignment.Target, _expressions.Read(assignment.Value));
                    break;
                case ILocalFunctionOperation or IEmptyOperation:
                    break;
                default:
                    throw new UnreadableException(statement.Syntax, Cure);
            }
        }

        throw new UnreadableException(body.Syntax, "end it with a return");
    }

    private void Assign(IOperation target, Expression[] value)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                Assign(declaration.Expression, value);
                break;
            case ITupleOperation tuple when tuple.Elements.Length == value.Length:
                for (int i = 0; i < value.Length; i++)
                {
                    Assign(tuple.Elements[i], [value[i]]);
                }

                break;
            case ILocalReferenceOperation local when local.IsDeclaration || _variables.ContainsKey(local.Local):
                _variables[local.Local] = value;
                break;
            case IParameterReferenceOperation parameter when _variables.ContainsKey(parameter.Parameter):
                _variables[parameter.Parameter] = value;
                break;
            case IDiscardOperation:
                break;
            default:
                throw new UnreadableException(target.Syntax, "assign only to this method's own locals");
        }
    }
}
