using System.Globalization;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Text;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs;

/// <summary>An equation, or a sentence that explains one, as the pieces between which a line may break.</summary>
internal sealed record Formula(IReadOnlyList<string> Pieces, bool IsSentence = false)
{
    private const int TermsShown = 120;

    public static Formula Sentence(string text) => new(Wrapping.Words(text), IsSentence: true);

    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    public static Formula Of(string name, Polynomial polynomial, IReadOnlyList<Operand> operands) => Of(
        name,
        [.. polynomial.Terms.Select(term => (term.Coefficient, term.Monomial.Degree == 0 ? "" : Operand.Label(term.Monomial, operands)))]);

    /// <summary>name = Σ coefficient × label. A constant has an empty label.</summary>
    public static Formula Of(string name, IReadOnlyList<(double Coefficient, string Label)> terms) => new([
        $"{name} =",
        .. terms.Take(TermsShown).Select((term, i) =>
            (i == 0 ? Number(term.Coefficient) : $"{(term.Coefficient < 0 ? '-' : '+')} {Number(Math.Abs(term.Coefficient))}")
            + (term.Label.Length == 0 ? "" : "*" + term.Label)).DefaultIfEmpty("0"),
        .. terms.Count > TermsShown ? new[] { $"+ {terms.Count - TermsShown} more terms, which the code has" } : []]);
}
