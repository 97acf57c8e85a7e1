namespace KoopmanDsl.Model.Loops;

/// <summary>A loop over arrays, for which a language may have something faster. Its meaning is that of its inner statements.</summary>
internal abstract record Kernel : Statement;

/// <summary>Copies entries, first to last. So within one array they may only move towards its start.</summary>
internal sealed record Copy(Variable Source, int From, Variable Target, int To, int Count) : Kernel
{
    public override IEnumerable<Statement> Inner => [For.Over("i", 0, Count, i => [new Assign(Target[i + To], Source[i + From])])];
}

/// <summary>Declares the sum of the products of a table's entries, from an offset on, and the first entries of an array.</summary>
internal sealed record Dot(Variable Target, Variable Table, Value Offset, Variable Array, Value Count) : Kernel
{
    public override IEnumerable<Statement> Inner =>
        [new Declare(Target), For.Over("j", 0, Count, j => [new Assign(Target, Target + (Table[Offset + j] * Array[j]))])];
}

/// <summary>Follows the first entries of an array with their monomials, by degree and then lexicographically.</summary>
internal sealed record Monomials(Variable Array, int Variables, int Degree) : Kernel
{
    public override IEnumerable<Statement> Inner
    {
        get
        {
            // The monomials that start with variable v are that variable times a tail of the degree below, from starts[v] on.
            int[] starts = [.. Enumerable.Range(0, Variables)];
            for (int below = 1, next = Variables; below < Degree; below++)
            {
                for (int v = 0, end = next; v < Variables; v++)
                {
                    (int from, int to, int factor) = (starts[v], next, v);
                    yield return For.Over("i", 0, end - from, i => [new Assign(Array[i + to], Array[factor] * Array[i + from])]);
                    (starts[v], next) = (to, to + end - from);
                }
            }
        }
    }
}
