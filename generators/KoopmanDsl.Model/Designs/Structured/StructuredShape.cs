using System.Globalization;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Designs.Structured;

/// <summary>The sizes of a <c>Structured</c> program.</summary>
/// <remarks>
/// The program's coordinates z are a triangular transform of the window with its newest inputs and outputs moved last.
/// The shift rows of z⁺ are then constant in z and need no monomial but 1, which keeps the Gram basis small.
/// </remarks>
/// <param name="Window">The window.</param>
/// <param name="Degree">The lifting's degree.</param>
/// <param name="IsBilinear">Whether the model has products of the input and the window.</param>
/// <param name="GainDegree">The degree of L(z): 0 for a linear law, 1 for a quadratic one, and so on.</param>
internal sealed record StructuredShape(WindowLayout Window, int Degree, bool IsBilinear, int GainDegree = 0)
{
    /// <summary>Above this many unknowns a nonlinear law is not tried, since a search solves its program some twenty times.</summary>
    private const int NonlinearLawUnknowns = 1600;

    /// <summary>The degree of A(z) in the rows of the newest output.</summary>
    public int DriftDegree => Degree - 1;

    /// <summary>The degree of B(z) in those rows.</summary>
    public int InputDegree => IsBilinear ? Math.Max(Degree, 2) - 1 : 0;

    public bool IsLinear => DriftDegree + InputDegree == 0;

    /// <summary>The shape of a model that keeps only the linear terms.</summary>
    public StructuredShape Linear => new(Window, 1, IsBilinear: false);

    /// <summary>The model without products of the input and the window, where it allows a higher or a much cheaper law. Or null.</summary>
    public StructuredShape? Additive
    {
        get
        {
            StructuredShape additive = this with { IsBilinear = false };
            bool areProductsCostly = IsBilinear && (Degree > 2 || Laws().Count < Degree);
            return areProductsCostly && additive.Laws().Count > 1 ? additive : null;
        }
    }

    public string LawName => GainDegree switch
    {
        0 => "linear law",
        1 => "quadratic law",
        2 => "cubic law",
        _ => string.Format(CultureInfo.InvariantCulture, "law of degree {0}", GainDegree + 1),
    };

    public int FirstOutputRow => Window.NewestOutput;

    public int FirstInputRow => FirstOutputRow - (Window.InputDelay == 0 ? 0 : Window.Inputs);

    /// <summary>The degree of the Gram basis in each row of the decrease condition.</summary>
    public IReadOnlyList<int> DecreaseDegrees =>
    [
        .. Enumerable.Repeat(0, FirstInputRow),
        .. Enumerable.Repeat(GainDegree, FirstOutputRow - FirstInputRow),
        .. Enumerable.Repeat(Math.Max(DriftDegree, InputDegree + GainDegree), Window.Outputs),
        .. Enumerable.Repeat(0, Window.Size),
        .. Enumerable.Repeat(GainDegree, Window.Inputs),
        .. Enumerable.Repeat(0, Window.Size),
    ];

    /// <summary>The unknowns of the semidefinite program, to within a few.</summary>
    public double Unknowns
    {
        get
        {
            int n = Window.Size;
            return GramBasis.FreeEntries(n, DecreaseDegrees) + GramBasis.MultiplierEntries(n, DecreaseDegrees)
                + (2 * GramBasis.Triangle(n)) + 2 + ((double)Window.Inputs * n * Monomial.Count(n, GainDegree));
        }
    }

    /// <summary>The forms of law to try, the cheapest first. A law of the model's degree can cancel every term, so none is higher.</summary>
    public IReadOnlyList<StructuredShape> Laws() =>
    [
        this,
        .. Enumerable.Range(1, Math.Max(DriftDegree, InputDegree))
            .Select(degree => this with { GainDegree = degree })
            .TakeWhile(law => law.Unknowns <= NonlinearLawUnknowns),
    ];

    /// <summary>Whether the law is within a declared degree. Null allows any.</summary>
    public bool Keeps(int? maxLawDegree) => maxLawDegree is null || GainDegree < maxLawDegree;

    /// <summary>Every program that a design of this shape may solve.</summary>
    public IEnumerable<StructuredShape> Variants() => Laws().Prepend(Linear).Concat(Additive?.Laws() ?? []).Distinct();

    /// <summary>Why the program is too large to solve, or null.</summary>
    public string? Refusal() => Window.Size <= Limits.ProgramWindow && Unknowns <= Limits.SearchedUnknowns
        ? null
        : string.Format(
            CultureInfo.InvariantCulture,
            "The Structured program would have {0:N0} unknowns, for a window of {1} values at degree {2}, "
            + "and the limits are {3:N0} unknowns and {4} values. "
            + "Lower Delay or Degree, or design on a second lifting with Model = SurrogateModel.Linear and Degree = 1.",
            Unknowns,
            Window.Size,
            Degree,
            Limits.SearchedUnknowns,
            Limits.ProgramWindow);
}
