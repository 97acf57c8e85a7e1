using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes an equation and its Jacobians into the file-local class. Both take each state and input as a double.</summary>
internal static class EquationWriter
{
    private const int LargestInlined = 100;

    public static void Write(SourceFile source, string name, ExpressionGraph equation, string[] variables, int states)
    {
        CodeWriter code = source.Formulas;
        Variable[] results = [.. equation.Results.Select((_, i) => new Variable($"f{i}"))];
        Parameter[] given = [.. variables.Select(variable => new Parameter("double", variable))];
        Parameter[] parameters = [.. given, .. results.Select(result => new Parameter("double", result.Name, IsResult: true))];
        code.Lines(equation.Nodes.Count <= LargestInlined ? [CSharpText.Inline] : []);
        code.Block(
            $"public static void {name}({Parameter.List(parameters)})", () => GraphWriter.Write(code, equation, parameters, results));

        ExpressionGraph jacobian = equation.Jacobian();
        int inputs = variables.Length - states;
        Variable byState = new("byState", Length: results.Length * states), byInput = new("byInput", Length: results.Length * inputs);
        Value? Target(int node, int entry) => jacobian.Nodes[node] == new Node(Operator.Constant) ? null
            : (Row: entry / variables.Length, Column: entry % variables.Length) is var at && at.Column < states
                ? byState[(at.Row * states) + at.Column]
                : byInput[(at.Row * inputs) + at.Column - states];

        Parameter[] jacobianParameters = [.. given, new("Span<double>", byState.Name), new("Span<double>", byInput.Name)];
        code.Block($"public static void {name}Jacobians({Parameter.List(jacobianParameters)})", () =>
        {
            code.Lines("byState.Clear();", "byInput.Clear();");
            GraphWriter.Write(code, jacobian, jacobianParameters, [.. jacobian.Results.Select(Target)]);
        });
    }
}
