using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Writes a proof's assumption as the test that a running regulator makes.</summary>
internal static class Assumptions
{
    /// <param name="lifting">The signals.</param>
    /// <param name="features">The number of the law's features, which begin with the window.</param>
    /// <param name="errors">As in <see cref="Assumption"/>.</param>
    /// <param name="allowances">Likewise. Those that are zero are left out.</param>
    /// <param name="noise">Likewise.</param>
    public static Assumption Of(LiftingSpec lifting, int features, Polynomial[] errors, IEnumerable<Polynomial> allowances, double noise)
    {
        // A reading is rounded before its operating point is taken off, and a deviation again in each term.
        static double Size(Signal signal) => Math.Abs(signal.Nominal) + signal.Room();
        double[] window = [.. lifting.WindowSignals().Select(Size), .. new double[features - lifting.Layout().Size]];
        double[] sizes = [.. window, .. lifting.Inputs.Select(Size), .. window];
        double rounding = errors.Sum(error => sizes.Select((size, i) => size * Math.Abs(error[Monomial.Of(i)])).Sum());

        // An inverse leaves dust, below the last digit, where zeros belong. Each speck would be a line of code.
        const double LastDigit = 1e-16;
        bool IsDust(double effect) => effect != 0 && Math.Abs(effect) < LastDigit * rounding;
        Polynomial Swept(Polynomial polynomial) => new(polynomial.Terms.Where(t => !IsDust(t.Coefficient * t.Monomial.Evaluate(sizes))));
        Polynomial[] kept = [.. allowances.Select(Swept).Where(allowance => allowance.Terms.Count > 0).DefaultIfEmpty(Polynomial.Zero)];
        return new([.. errors.Select(Swept)], kept, noise, rounding);
    }
}
