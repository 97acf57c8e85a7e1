using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing.Equations;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>A design's attribute and its methods, for a kind of design to read.</summary>
internal sealed class DesignSource(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting)
    : ArgumentReader(context, main), IDesignSource
{
    public override void Ignore(string circumstance, params string[] names)
    {
        base.Ignore(circumstance, names);
        foreach (WrittenAttribute method in Context.All(names))
        {
            Context.Report(Rules.Ignored, method.Location.Span, $"[{method.Name}]", circumstance);
        }
    }

    public void IgnoreObservables(string cure)
    {
        if (lifting.Observables.Count > 0)
        {
            Context.Report(Rules.IgnoredObservables, Attribute.Location.Locate("lifting"), Context.Basis?.Name ?? "", cure);
        }
    }

    public Polynomial? Polynomial(string attribute, int highestDegree, string cure)
    {
        if (MethodParser.Single(Context, attribute) is not { } method
            || Context.HasErrors
            || MethodParser.Parse(Context, method, lifting.WindowNames(), [attribute], lifting.Size) is not { } function)
        {
            return null;
        }

        Polynomial? polynomial = function.ToPolynomial(highestDegree);
        if (polynomial is null || !polynomial.Terms.All(term => Numbers.IsFinite(term.Coefficient)))
        {
            Context.Report(
                Rules.InvalidDenominator,
                method.Location.Span,
                $"'{method.Target.Name}' is not a polynomial of degree at most {highestDegree}, with finite coefficients and at most "
                + $"{PolynomialExpansion.TermLimit} terms. Use only sums and products of its parameters, or {cure}.");
        }

        return polynomial;
    }
}
