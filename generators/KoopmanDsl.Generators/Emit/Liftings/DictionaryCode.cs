using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>How generated code computes the entries of Ψ.</summary>
internal sealed class DictionaryCode(SourceFile source, LiftingDeclaration lifting, WindowCode window)
{
    private Dictionary<Monomial, int>? _indices;

    public IReadOnlyList<string> Labels { get; } = lifting.Names();

    public IReadOnlyList<Monomial> Monomials { get; } = lifting.Monomials();

    /// <summary>The entry that gives a monomial when it is multiplied by that monomial's last factor.</summary>
    public int Parent(int index)
    {
        _indices ??= Enumerable.Range(0, Monomials.Count).ToDictionary(i => Monomials[i]);
        return _indices[Monomials[index].WithoutFactorAt(Monomials[index].Degree - 1)];
    }

    /// <summary>Writes a method for each observable into the file-local class. It takes the entries that it reads.</summary>
    public void WriteObservables()
    {
        CodeWriter code = source.Formulas;
        for (int i = 0; i < lifting.Observables.Count; i++)
        {
            ExpressionGraph function = lifting.Observables[i].Function;
            string[] parameters = [.. Reads(i).Select(entry => $"double {window.Entries[entry].Code}")];
            code.Section($"{lifting.Observables[i].Name}, in the user's units.");
            code.Block($"public static double Observable{i}({CSharp.List(parameters)})", () =>
            {
                code.Line("double value = 0;");
                GraphWriter.Write(code, function, [.. parameters, "ref double value"], [.. window.Entries.Select(e => e.Code)], ["value"]);
                code.Line("return value;");
            });
        }
    }

    /// <summary>A call of an observable, given the code of each entry of the window in the user's units.</summary>
    public string Observable(int index, Func<int, string> entry) =>
        $"{source.FormulasName}.Observable{index}({CSharp.List(Reads(index).Select(entry))})";

    /// <summary>Assigns the observables to their entries of Ψ.</summary>
    public void StoreObservables(CodeWriter code, Func<int, string> target, Func<int, string> entry)
    {
        for (int i = 0; i < lifting.Observables.Count; i++)
        {
            code.Line($"{target(Monomials.Count + i)} = {Observable(i, entry)};", lifting.Observables[i].Name);
        }
    }

    /// <summary>Fills in the monomials of a span that starts with the window's deviations, by vector loops.</summary>
    public void Extend(CodeWriter code, string span) =>
        code.Lines(lifting.Degree > 1 ? [$"KoopmanMonomials.Extend({span}, variables: {window.Size}, degree: {lifting.Degree});"] : []);

    private IEnumerable<int> Reads(int observable) => lifting.Observables[observable].Function.Nodes
        .Where(node => node.Operator == Operator.Variable).Select(node => node.A).OrderBy(entry => entry);
}
