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

/// <summary>Adds to an array the row of a table that starts at an offset, times a weight.</summary>
internal sealed record AddRow(Variable Target, Variable Table, Value Offset, Value Weight) : Kernel
{
    public override IEnumerable<Statement> Inner =>
        [For.Over("j", 0, Target.Length, j => [new Assign(Target[j], Target[j] + (Table[Offset + j] * Weight))])];
}

/// <summary>Adds to an array the rows of a table from an offset on, each times its entry of another array.</summary>
internal sealed record AddRows(Variable Target, Variable Table, Value Offset, Variable Weights) : Kernel
{
    public override IEnumerable<Statement> Inner =>
        [For.Over("k", 0, Weights.Length, k => [.. new AddRow(Target, Table, Offset + (k * Target.Length), Weights[k]).Inner])];
}

/// <summary>Of the entries that pass a bound by more than so much, declares that whose weighted excess is greatest, or −1.</summary>
/// <remarks>The bounds and the weights are those in three tables from an offset on. A routine may hold only one of these.</remarks>
internal sealed record Furthest(
    Variable Target, Variable Array, Variable Low, Variable High, Variable Weights, Value Offset, double Least) : Kernel
{
    public override IEnumerable<Statement> Inner
    {
        get
        {
            Variable most = new("most"), over = new("over"), under = new("under"), excess = new("excess"), weighted = new("weighted");
            Statement[] Weigh(Variable i) =>
            [
                new Let(weighted, excess * Weights[Offset + i]),
                new If(most.IsBelow(weighted), [new Assign(most, weighted), new Assign(Target, i)]),
            ];
            return
            [
                new Declare(Target),
                new Assign(Target, -1),
                new Declare(most),
                For.Over("i", 0, Array.Length, i =>
                [
                    new Let(over, Array[i] - High[Offset + i]),
                    new Let(under, Low[Offset + i] - Array[i]),
                    new Let(excess, new Select(under.IsBelow(over), over, under)),
                    new If(new Real(Least).IsBelow(excess), Weigh(i)),
                ]),
            ];
        }
    }
}
