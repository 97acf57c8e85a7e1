namespace KoopmanDsl.Generators.Tests.Support.StructuredText;

/// <summary>A declared variable. A truth is held as 1 or 0, and a temporary that has no value yet as null.</summary>
/// <param name="Name">In upper case.</param>
/// <param name="Section">The keyword that opens its declaration, or CONSTANT.</param>
/// <param name="Type">BOOL, DINT, REAL or LREAL.</param>
/// <param name="IsArray">Whether it takes an index.</param>
/// <param name="Cells">Its values.</param>
internal sealed record StVariable(string Name, string Section, string Type, bool IsArray, double?[] Cells)
{
    public double Read(int index) => Cells[index] ?? throw new InvalidOperationException($"{Name} is read before it is assigned.");
}

/// <summary>A typed expression, ready to be evaluated.</summary>
internal sealed record StValue(string Type, Func<double> Read);
