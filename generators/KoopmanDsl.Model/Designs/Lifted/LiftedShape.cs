using System.Globalization;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Designs.Lifted;

/// <summary>The three programs that can decide a <c>Lifted</c> design, the cheapest first.</summary>
internal enum LiftedForm
{
    /// <summary>Without residuals. If it is infeasible, so is the theorem.</summary>
    Necessary,

    /// <summary>With τⱼ = tⱼ·u_d. A solution is one of the theorem.</summary>
    Sufficient,

    /// <summary>The theorem as printed.</summary>
    Full,
}

/// <summary>A residual with ‖r‖² ≤ g_ξ²‖Ψ‖² + g_u²‖u‖², and which of its two gains are above zero.</summary>
internal sealed record ResidualChannel(string Name, bool HasState, bool HasInput)
{
    /// <summary>r_Ψ, the error of the dictionary.</summary>
    public const string Projection = "Psi";

    /// <summary>r_Δ, the error of learning from finite data.</summary>
    public const string Learning = "Delta";

    /// <summary>Their sum.</summary>
    public const string Merged = "Merged";

    public static IReadOnlyList<ResidualChannel> For(double stateBound, double inputBound, bool noisy, bool merge)
    {
        bool assumed = stateBound > 0 || inputBound > 0;
        return !assumed ? noisy ? [new(Learning, true, true)] : []
            : merge ? [new(Merged, true, true)]
            : [new(Projection, stateBound > 0, inputBound > 0), new(Learning, true, true)];
    }
}

/// <summary>The sizes of a <c>Lifted</c> program.</summary>
/// <param name="Size">N.</param>
/// <param name="Inputs">m.</param>
/// <param name="Alpha">α.</param>
/// <param name="Beta">β.</param>
/// <param name="HasRadius">Whether the proof covers a ball only.</param>
/// <param name="Channels">The residuals.</param>
/// <param name="DeclaredDenominator">u_d, or null for the paper's.</param>
internal sealed record LiftedShape(
    int Size, int Inputs, int Alpha, int Beta, bool HasRadius, IReadOnlyList<ResidualChannel> Channels, Polynomial? DeclaredDenominator)
{
    /// <summary>The forms that apply and fit. With β below α, t·u_d has too high a degree to be τ.</summary>
    public IReadOnlyList<LiftedForm> Forms =>
    [
        .. (Channels.Count == 0 ? [LiftedForm.Full]
            : Beta < Alpha ? [LiftedForm.Necessary, LiftedForm.Full]
            : new[] { LiftedForm.Necessary, LiftedForm.Sufficient, LiftedForm.Full })
            .Where(form => Unknowns(form) <= Limits.Unknowns),
    ];

    /// <summary>u_d. The paper's is 1 + Σ zᵢzⱼ over i ≤ j, raised here to the power α.</summary>
    public Polynomial Denominator() =>
        DeclaredDenominator
        ?? new Polynomial(Monomial.All(Size, 2, 2).Append(Monomial.One).Select(monomial => (monomial, 1.0))).Power(Alpha);

    /// <summary>The order of the SOS matrix.</summary>
    public int Order(LiftedForm form) => (2 * Size) + (form == LiftedForm.Necessary
        ? 0
        : Channels.Sum(channel => (channel.HasState && form == LiftedForm.Full ? Size : 0) + (channel.HasInput ? Inputs : 0)));

    /// <summary>The unknowns of the semidefinite program, to within a few.</summary>
    public double Unknowns(LiftedForm form)
    {
        IEnumerable<int> degrees = Enumerable.Repeat(Alpha, Order(form));
        return GramBasis.FreeEntries(Size, degrees) + (HasRadius ? GramBasis.MultiplierEntries(Size, degrees) : 0)
            + GramBasis.Triangle(Size) + ((double)Inputs * Size * Monomial.Count(Size, (2 * Alpha) - 1))
            + (form == LiftedForm.Full ? Channels.Count * Monomial.Count(Size, 2 * Beta) : 0) + 1;
    }

    /// <summary>Why no program that could give a controller is small enough to solve, or null.</summary>
    public string? Refusal() => Forms.Any(form => form != LiftedForm.Necessary)
        ? null
        : string.Format(
            CultureInfo.InvariantCulture,
            "The Lifted program would have {0:N0} unknowns, for N = {1} lifted variables, and the limit is {2:N0}. "
            + $"Use {DesignKinds.DefaultMethod}, whose program lives in the variables of the window, or lower Delay, Degree or Alpha.",
            Unknowns(LiftedForm.Full),
            Size,
            Limits.Unknowns);
}
