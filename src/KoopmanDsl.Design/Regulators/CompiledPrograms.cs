using KoopmanDsl.CompilerServices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Reads the tables of a generated <c>Constraints</c> back into programs.</summary>
internal sealed class CompiledPrograms : ISosWriter
{
    private readonly List<SosProgram> _programs = [];
    private readonly List<Monomial> _monomials = [];
    private readonly List<NamedMatrix> _arguments = [];
    private readonly List<NamedMatrix> _unknowns = [];
    private readonly List<SosConstraint> _constraints = [];
    private string _name = "";

    public static IReadOnlyList<SosProgram> Read(Action<ISosWriter> write)
    {
        var reader = new CompiledPrograms();
        write(reader);
        return reader._programs;
    }

    public void BeginProgram(string name, ReadOnlySpan<int> monomials)
    {
        _name = name;
        _monomials.Clear();
        _arguments.Clear();
        _unknowns.Clear();
        _constraints.Clear();
        for (; !monomials.IsEmpty; monomials = monomials[(1 + monomials[0])..])
        {
            _monomials.Add(Monomial.Of(monomials.Slice(1, monomials[0]).ToArray()));
        }
    }

    public void Argument(string name, ReadOnlySpan<int> slots) => _arguments.Add(Matrix(name, slots));

    public void Unknown(string name, ReadOnlySpan<int> slots) => _unknowns.Add(Matrix(name, slots));

    public void Constraint(string name, bool strict, ReadOnlySpan<int> basis, ReadOnlySpan<double> rows)
    {
        List<MatchingRow> matching = [];
        for (; !rows.IsEmpty; rows = rows[(4 + (3 * (int)rows[3]))..])
        {
            matching.Add(new(new((int)rows[0], (int)rows[1], _monomials[(int)rows[2]]), Sum(rows[3..])));
        }

        _constraints.Add(new(
            name,
            strict,
            [.. basis.ToArray().Chunk(2).Select(element => new BasisElement(element[0], _monomials[element[1]]))],
            matching));
    }

    public void Maximize(ReadOnlySpan<double> sum) =>
        _programs.Add(new(_name, [.. _arguments], [.. _unknowns], [.. _constraints], Sum(sum)));

    private static Product[] Sum(ReadOnlySpan<double> table) =>
        [.. table.Slice(1, 3 * (int)table[0]).ToArray().Chunk(3)
            .Select(product => new Product(product[0], (int)product[1], (int)product[2]))];

    private NamedMatrix Matrix(string name, ReadOnlySpan<int> slots) =>
        new(name, [.. slots.ToArray().Chunk(3).Select(slot => new Slot(slot[0], slot[1], _monomials[slot[2]]))]);
}
