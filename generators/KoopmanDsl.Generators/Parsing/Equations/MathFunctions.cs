using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>The functions of <see cref="Math"/>, and their twins on <see cref="double"/>, that an equation may call.</summary>
internal static class MathFunctions
{
    private static readonly Operator[] Direct =
    [
        Operator.Abs, Operator.Sqrt, Operator.Exp, Operator.Log, Operator.Pow, Operator.Min, Operator.Max, Operator.Sin, Operator.Cos,
        Operator.Tan, Operator.Asin, Operator.Acos, Operator.Atan, Operator.Atan2, Operator.Sinh, Operator.Cosh, Operator.Tanh,
    ];

    public static string Names => string.Join(", ", Direct) + ", Log2, Log10, Clamp, Sign";

    /// <summary>Null if the method is none of them.</summary>
    public static Expression? Apply(IMethodSymbol method, Expression[] x)
    {
        if (method.ContainingType?.ToDisplayString() is not ("System.Math" or "double")
            || !method.IsStatic || x.Length == 0 || !method.Parameters.All(parameter => Values.IsNumber(parameter.Type)))
        {
            return null;
        }

        Expression Constant(double value) => x[0].Builder.Constant(value);
        Expression Logarithm(Expression radix) => x[0].Apply(Operator.Log) / radix.Apply(Operator.Log);
        return (method.Name, x.Length) switch
        {
            ("Log", 2) => Logarithm(x[1]),
            ("Log2", 1) => Logarithm(Constant(2)),
            ("Log10", 1) => Logarithm(Constant(10)),
            ("Clamp", 3) => x[0].Apply(Operator.Max, x[1]).Apply(Operator.Min, x[2]),
            ("Sign", 1) =>
                Constant(0).Apply(Operator.IfLess, x[0], Constant(1), x[0].Apply(Operator.IfLess, Constant(0), Constant(-1), Constant(0))),
            _ => Direct.Where(op => op.ToString() == method.Name && Node.Arity(op) == x.Length).ToArray() is [var op]
                ? x[0].Builder.Apply(op, x)
                : null,
        };
    }
}
