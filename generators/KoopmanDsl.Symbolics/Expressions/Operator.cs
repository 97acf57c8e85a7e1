namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>
/// What a node computes. Members are grouped by their number of operands, and functions are named as in <see cref="Math"/>.
/// </summary>
/// <remarks>Stored files hold these names.</remarks>
internal enum Operator
{
    Constant,
    Variable,

    Negate,
    Abs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,

    Add,
    Subtract,
    Multiply,
    Divide,
    Pow,
    Atan2,
    Min,
    Max,

    /// <summary><c>A &lt; B ? C : D</c></summary>
    IfLess,

    /// <summary><c>A &lt;= B ? C : D</c></summary>
    IfLessOrEqual,
}
