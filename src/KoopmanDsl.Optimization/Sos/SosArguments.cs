using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Optimization.Sos;

/// <summary>The numbers of an SOS program, by the name of their matrix.</summary>
internal sealed class SosArguments
{
    private readonly Dictionary<string, Func<Slot, double>> _matrices = [];

    public SosArguments Set(string name, double value) => Set(name, (_, _) => value);

    public SosArguments Set(string name, Func<int, int, double> entry)
    {
        _matrices[name] = slot => entry(slot.Row, slot.Column);
        return this;
    }

    public SosArguments Set(string name, Polynomial[][] matrix)
    {
        _matrices[name] = slot => matrix[slot.Row][slot.Column][slot.Monomial];
        return this;
    }

    public bool Has(string name) => _matrices.ContainsKey(name);

    /// <summary>The values in the program's own numbering.</summary>
    public double[] For(SosProgram program) => [.. program.Arguments.SelectMany(matrix => matrix.Slots.Select(_matrices[matrix.Name]))];
}
