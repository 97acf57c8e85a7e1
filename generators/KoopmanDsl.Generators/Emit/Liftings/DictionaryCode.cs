using KoopmanDsl.Generators.Declarations;
using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>How generated code computes the entries of Ψ.</summary>
internal sealed class DictionaryCode(SourceFile source, LiftingDeclaration lifting, WindowCode window)
{
    private readonly IReadOnlyList<string> _labels = lifting.Names();

    public IReadOnlyList<Monomial> Monomials { get; } = lifting.Monomials();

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

    /// <summary>Declares locals for some entries of Ψ, with one multiplication for each, and gives the operands of all entries.</summary>
    /// <param name="code">Where the locals go.</param>
    /// <param name="needed">The entries that will be read.</param>
    /// <param name="deviations">The code of the window's deviations.</param>
    /// <param name="entry">The code of an entry of the window in the user's units.</param>
    public Operand[] Declare(CodeWriter code, IEnumerable<int> needed, IReadOnlyList<Operand> deviations, Func<int, string> entry)
    {
        Operand[] operands = [.. deviations, .. _labels.Select((label, i) => new Operand($"psi{i}", label)).Skip(window.Size)];
        Dictionary<Monomial, int> indices = Monomials.Select((monomial, i) => (monomial, i)).ToDictionary(pair => pair.monomial, pair => pair.i);
        HashSet<int> declared = [.. Enumerable.Range(0, window.Size)];
        string Read(int index)
        {
            if (declared.Add(index))
            {
                string value = index < Monomials.Count && Monomials[index] is var monomial
                    ? $"{Read(indices[monomial.WithoutFactorAt(monomial.Degree - 1)])} * {Read(monomial.Factors[monomial.Degree - 1])}"
                    : Observable(index - Monomials.Count, entry);
                code.Line($"double psi{index} = {value};", _labels[index]);
            }

            return operands[index].Code;
        }

        foreach (int index in needed.OrderBy(index => index))
        {
            Read(index);
        }

        return operands;
    }

    private IEnumerable<int> Reads(int observable) => lifting.Observables[observable].Function.Nodes
        .Where(node => node.Operator == Operator.Variable).Select(node => node.A).OrderBy(entry => entry);
}
