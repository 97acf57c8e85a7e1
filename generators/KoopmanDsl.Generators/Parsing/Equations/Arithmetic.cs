using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>C#'s binary operators. Whatever would differ between C# and an expression in doubles is refused.</summary>
internal static class Arithmetic
{
    public const string ConditionCure = "compare numbers, and join the comparisons with &&, || and !";

    public static Expression Apply(IOperation operation, BinaryOperatorKind kind, Expression left, Expression right)
    {
        bool isDouble = Values.IsDouble(operation.Type);
        Expression result = kind switch
        {
            _ when !Values.IsNumber(operation.Type) => throw new UnreadableException(operation.Syntax, "compute in double"),
            BinaryOperatorKind.Add => left + right,
            BinaryOperatorKind.Subtract => left - right,
            BinaryOperatorKind.Multiply => left * right,
            BinaryOperatorKind.Divide when isDouble => left / right,
            BinaryOperatorKind.Divide => throw new UnreadableException(operation.Syntax, "it divides whole numbers. Make one a double"),
            _ => throw new UnreadableException(operation.Syntax, "use only the operators +, -, * and /"),
        };
        return isDouble || result.ConstantValue is null or (>= int.MinValue and <= int.MaxValue)
            ? result
            : throw new UnreadableException(operation.Syntax, "it overflows an int. Compute in double");
    }

    public static Expression Choose(IBinaryOperation test, Expression left, Expression right, Expression yes, Expression no)
    {
        Expression IfEqual(Expression equal, Expression unequal) =>
            left.Apply(Operator.IfLessOrEqual, right, right.Apply(Operator.IfLessOrEqual, left, equal, unequal), unequal);

        return test.OperatorKind switch
        {
            BinaryOperatorKind.LessThan => left.Apply(Operator.IfLess, right, yes, no),
            BinaryOperatorKind.LessThanOrEqual => left.Apply(Operator.IfLessOrEqual, right, yes, no),
            BinaryOperatorKind.GreaterThan => right.Apply(Operator.IfLess, left, yes, no),
            BinaryOperatorKind.GreaterThanOrEqual => right.Apply(Operator.IfLessOrEqual, left, yes, no),
            BinaryOperatorKind.Equals => IfEqual(yes, no),
            BinaryOperatorKind.NotEquals => IfEqual(no, yes),
            _ => throw new UnreadableException(test.Syntax, ConditionCure),
        };
    }
}
