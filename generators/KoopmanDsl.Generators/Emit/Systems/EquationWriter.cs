using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Generators.Emit.Systems;

/// <summary>Writes an equation and its Jacobians into the file-local class. Both take each state and input as a double.</summary>
internal static class EquationWriter
{
    private const int LargestInlined = 100;

    public static void Write(SourceFile source, string name, ExpressionGraph equation, string[] variables, int states)
    {
        CodeWriter code = source.Formulas;
        string[] results = [.. equation.Results.Select((_, i) => $"f{i}")];
        string[] parameters = [.. variables.Select(variable => $"double {variable}"), .. results.Select(result => $"out double {result}")];
        code.Lines(equation.Nodes.Count <= LargestInlined ? [CSharp.Inline] : []);
        code.Block(
            $"public static void {name}({CSharp.List(parameters)})",
            () => GraphWriter.Write(code, equation, parameters, variables, results));

        ExpressionGraph jacobian = equation.Jacobian();
        string? Target(int node, int entry) => jacobian.Nodes[node] == new Node(Operator.Constant) ? null
            : (Row: entry / variables.Length, Column: entry % variables.Length) is var at && at.Column < states
            ? $"byState[{(at.Row * states) + at.Column}]"
            : $"byInput[{(at.Row * (variables.Length - states)) + at.Column - states}]";

        string[] jacobianParameters = [.. parameters.Take(variables.Length), "Span<double> byState", "Span<double> byInput"];
        code.Block($"public static void {name}Jacobians({CSharp.List(jacobianParameters)})", () =>
        {
            code.Lines("byState.Clear();", "byInput.Clear();");
            GraphWriter.Write(code, jacobian, jacobianParameters, variables, [.. jacobian.Results.Select(Target)]);
        });
    }
}
