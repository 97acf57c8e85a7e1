namespace KoopmanDsl.Generators.Emit.Formulas;

/// <summary>A variable of a formula.</summary>
/// <param name="Code">How generated code reads it.</param>
/// <param name="Label">How comments name it.</param>
/// <param name="Age">Older operands are used first, so that the fewest operations wait for the newest.</param>
internal sealed record Operand(string Code, string Label, int Age = 0);
