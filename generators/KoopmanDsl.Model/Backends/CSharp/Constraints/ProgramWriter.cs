using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>
/// Writes one SOS program as calls to an <c>ISosWriter</c>. The tables are constant data, so they cost no IL and no start-up time.
/// </summary>
internal sealed class ProgramWriter(CodeWriter code, SosProgram program)
{
    /// <summary>A row's comment shows this many of its products.</summary>
    private const int ProductsShown = 4;

    private readonly string[] _arguments = Names(program.Arguments);
    private readonly string[] _unknowns = Names(program.Unknowns);

    private readonly Dictionary<Monomial, int> _monomials = program.Arguments.Concat(program.Unknowns).SelectMany(matrix => matrix.Slots)
        .Concat(program.Constraints.SelectMany(constraint => constraint.Rows).Select(row => row.Slot))
        .Select(slot => slot.Monomial)
        .Concat(program.Constraints.SelectMany(constraint => constraint.Basis).Select(element => element.Monomial))
        .Distinct()
        .OrderBy(monomial => monomial)
        .Select((monomial, index) => (monomial, index))
        .ToDictionary(entry => entry.monomial, entry => entry.index);

    public static string MethodName(SosProgram program) =>
        "Write" + string.Concat(program.Name.Split(' ').Select(word => char.ToUpperInvariant(word[0]) + word.Substring(1)));

    public void Write()
    {
        code.Section($"The program '{program.Name}'. Each constraint asks that a polynomial matrix be ZᵀQZ with Q ⪰ 0.");
        code.Block($"private static void {MethodName(program)}(ISosWriter writer)", () =>
        {
            code.Line("", "Each monomial: its degree, then its variables.");
            Call($"BeginProgram({CSharpText.Literal(program.Name)},", () =>
            {
                foreach (Monomial monomial in _monomials.Keys.OrderBy(monomial => monomial))
                {
                    code.Line(Row([monomial.Degree, .. monomial.Factors]), $"{Text(_monomials[monomial])}: {monomial}");
                }
            });
            WriteMatrices("Argument", "The model's numbers", program.Arguments);
            WriteMatrices("Unknown", "What the solver finds", program.Unknowns);
            foreach (SosConstraint constraint in program.Constraints)
            {
                WriteConstraint(constraint);
            }

            code.Section($"Maximise {Describe(program.Objective)}.");
            code.Line($"writer.Maximize([{Sum(program.Objective).TrimEnd(',')}]);");
        });
    }

    private static string[] Names(IReadOnlyList<NamedMatrix> matrices) =>
    [
        .. matrices.SelectMany(matrix => matrix.Slots.Select(slot => matrix.Slots.Count == 1
            ? matrix.Name
            : $"{matrix.Name}[{Text(slot.Row)},{Text(slot.Column)}{(slot.Monomial.Degree == 0 ? "" : $";{slot.Monomial}")}]")),
    ];

    private static string Text(int value) => Numbers.Format(value);

    private static string Row(IEnumerable<int> values) => string.Join(", ", values.Select(Text)) + ",";

    private static string Sum(IReadOnlyList<Product> sum) =>
        $"{Text(sum.Count)},"
        + string.Concat(sum.Select(product => $"  {Scale(product.Scale)}, {Text(product.Argument)}, {Text(product.Unknown)},"));

    private static string Scale(double scale) => scale == (int)scale ? Text((int)scale) : CSharpText.Literal(scale);

    private void Call(string head, Action rows) => code.Block($"writer.{head}", rows, "[", "]);");

    private void WriteMatrices(string method, string meaning, IReadOnlyList<NamedMatrix> matrices)
    {
        code.Section($"{meaning}. Each slot: row, column, monomial.");
        foreach (NamedMatrix matrix in matrices)
        {
            string[] rows = [.. matrix.Slots.GroupBy(slot => slot.Row).Select(row => string.Join("  ", row.Select(Place)))];
            string head = $"{method}({CSharpText.Literal(matrix.Name)},";
            if (matrix.Slots.Count == 1)
            {
                code.Line($"writer.{head} [{rows[0].TrimEnd(',')}]);");
            }
            else
            {
                Call(head, () => code.Lines(rows));
            }
        }
    }

    private void WriteConstraint(SosConstraint constraint)
    {
        code.Section(
            $"{constraint.Name}: Q has order {Text(constraint.Basis.Count)}. "
            + "First Z, as row and monomial; then each coefficient that is not zero.");
        code.Block(
            $"writer.Constraint({CSharpText.Literal(constraint.Name)}, strict: {CSharpText.Literal(constraint.IsStrict)},",
            () =>
            {
                // Rows with the same monomials share a line, which keeps a plain matrix inequality to one.
                foreach (IGrouping<string, IGrouping<int, BasisElement>> rows in Runs(constraint.Basis))
                {
                    code.Line(
                        string.Join("  ", rows.SelectMany(row => row).Select(element => Row([element.Row, _monomials[element.Monomial]]))),
                        rows.Key);
                }
            },
            "[",
            "],");
        code.Block(
            "// row, column, monomial, count, then for each product: scale, argument, unknown",
            () =>
            {
                foreach (MatchingRow row in constraint.Rows)
                {
                    code.Line("", $"[{Text(row.Slot.Row)},{Text(row.Slot.Column)}] at {row.Slot.Monomial} = {Describe(row.Sum)}");
                    code.Line($"{Place(row.Slot)} {Sum(row.Sum)}");
                }
            },
            "[",
            "]);");
    }

    private static IEnumerable<IGrouping<string, IGrouping<int, BasisElement>>> Runs(IReadOnlyList<BasisElement> basis) =>
        basis.GroupBy(element => element.Row).GroupBy(row => basis.All(element => element.Monomial.Degree == 0)
            ? "the constant in every row"
            : $"row {Text(row.Key)}: {string.Join(", ", row.Select(element => element.Monomial))}");

    private string Place(Slot slot) => Row([slot.Row, slot.Column, _monomials[slot.Monomial]]);

    private string Describe(IReadOnlyList<Product> sum)
    {
        string Term(Product product, int position)
        {
            string[] factors =
            [
                .. Math.Abs(product.Scale) == 1 ? [] : new[] { Numbers.Format(Math.Abs(product.Scale)) },
                .. product.Argument == Product.None ? [] : new[] { _arguments[product.Argument] },
                .. product.Unknown == Product.None ? [] : new[] { _unknowns[product.Unknown] },
            ];
            string sign = product.Scale < 0 ? position == 0 ? "-" : " - " : position == 0 ? "" : " + ";
            return sign + string.Join("·", factors.DefaultIfEmpty("1"));
        }

        return string.Concat(sum.Take(ProductsShown).Select(Term)) + (sum.Count > ProductsShown ? " + …" : "");
    }
}
