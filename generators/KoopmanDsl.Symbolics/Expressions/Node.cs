namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>One operation. A to D are the indices of earlier nodes, except that a variable's A is its own index.</summary>
internal readonly record struct Node(Operator Operator, int A = 0, int B = 0, int C = 0, int D = 0, double Value = 0)
{
    public int[] Operands => Arity(Operator) switch
    {
        0 => [],
        1 => [A],
        2 => [A, B],
        _ => [A, B, C, D],
    };

    public static int Arity(Operator op) => op switch
    {
        < Operator.Negate => 0,
        < Operator.Add => 1,
        < Operator.IfLess => 2,
        _ => 4,
    };

    public static Node Of(Operator op, IReadOnlyList<int> operands)
    {
        int At(int position) => position < operands.Count ? operands[position] : 0;
        return new(op, At(0), At(1), At(2), At(3));
    }
}
