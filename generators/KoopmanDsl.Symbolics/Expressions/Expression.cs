namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>A node of a builder. Equal expressions are the same node.</summary>
internal readonly record struct Expression(ExpressionBuilder Builder, int Index)
{
    public double? ConstantValue => Builder[Index] is { Operator: Operator.Constant } node ? node.Value : null;

    public static Expression operator -(Expression x) => x.Apply(Operator.Negate);

    public static Expression operator +(Expression x, Expression y) => x.Apply(Operator.Add, y);

    public static Expression operator -(Expression x, Expression y) => x.Apply(Operator.Subtract, y);

    public static Expression operator *(Expression x, Expression y) => x.Apply(Operator.Multiply, y);

    public static Expression operator /(Expression x, Expression y) => x.Apply(Operator.Divide, y);

    /// <summary>The operator with this as its first operand.</summary>
    public Expression Apply(Operator op, params Expression[] others) => Builder.Apply(op, [this, .. others]);
}
