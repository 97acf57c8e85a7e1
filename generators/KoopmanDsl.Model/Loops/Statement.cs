namespace KoopmanDsl.Model.Loops;

/// <summary>One step of a routine.</summary>
internal abstract record Statement
{
    /// <summary>A note for the reader. It may quote a user's text.</summary>
    public string? Comment { get; init; }

    /// <summary>The values that it reads or assigns itself. A variable that it only declares is not one of them.</summary>
    public virtual IEnumerable<Value> Values => [];

    public virtual IEnumerable<Statement> Inner => [];

    public IEnumerable<Statement> Descendants() => Inner.SelectMany(inner => inner.Descendants()).Prepend(this);
}

/// <summary>Starts a group of statements, under a heading if it has one.</summary>
internal sealed record Section(string? Heading = null) : Statement;

/// <summary>Declares a local that is never assigned again.</summary>
internal sealed record Let(Variable Target, Value Value) : Statement
{
    public override IEnumerable<Value> Values => [Value];
}

/// <summary>Factor × operand, or the factor alone where the operand is null. The label names the term in signals.</summary>
internal sealed record Addend(Value Factor, Value? Operand, string? Label = null);

/// <summary>Declares a local as a sum, taken in order. Only the first addend may lack an operand. Each other is one multiply-add.</summary>
internal sealed record LetSum(Variable Target, IReadOnlyList<Addend> Addends) : Statement
{
    public override IEnumerable<Value> Values => Addends.SelectMany(addend => new[] { addend.Factor, addend.Operand }).OfType<Value>();
}

/// <summary>Declares a local that changes. A scalar starts at zero. An array must be filled before it is read.</summary>
internal sealed record Declare(Variable Target) : Statement;

internal sealed record Assign(Value Target, Value Value) : Statement
{
    public override IEnumerable<Value> Values => [Target, Value];
}

internal sealed record If(Value Condition, IReadOnlyList<Statement> Then, IReadOnlyList<Statement>? Otherwise = null) : Statement
{
    public override IEnumerable<Value> Values => [Condition];

    public override IEnumerable<Statement> Inner => Then.Concat(Otherwise ?? []);
}

/// <summary>Counts from the first up to, and without, the end. The body changes neither the index nor the end.</summary>
internal sealed record For(Variable Index, Value First, Value End, IReadOnlyList<Statement> Body) : Statement
{
    /// <summary>A truth that ends the loop early. It is tested before each turn.</summary>
    public Variable? Until { get; init; }

    /// <summary>What holds while the loop goes on.</summary>
    public Value GoesOn => Until is null ? Index.IsBelow(End) : Test.All(Index.IsBelow(End), Until.Not());

    public override IEnumerable<Value> Values => Until is null ? [First, End] : [First, End, Until];

    public override IEnumerable<Statement> Inner => Body;

    public static For Over(string index, Value first, Value end, Func<Variable, IReadOnlyList<Statement>> body)
    {
        Variable counter = new(index, Sort.Whole);
        return new(counter, first, end, body(counter));
    }
}

/// <summary>Runs a routine, and declares a local for each of its results.</summary>
internal sealed record Call(Routine Routine, IReadOnlyList<Value> Arguments, params Variable[] Results) : Statement
{
    public override IEnumerable<Value> Values => Arguments;
}
