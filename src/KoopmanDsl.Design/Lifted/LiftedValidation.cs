using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Designs.Lifted;
using static KoopmanDsl.Design.KoopmanException;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Refuses a malformed <c>Lifted</c> design, before any data are read.</summary>
internal static class LiftedValidation
{
    public static void Check(DesignSpec spec)
    {
        DesignValidation.Check(spec);
        Require(!spec.UsesPresentReading, LiftedKind.PresentReadingRefusal);
        Require(spec.MaxLawDegree is null, LiftedKind.LawDegreeRefusal);
        Require(
            spec.Alpha is >= 1 and <= Limits.Alpha && spec.Beta >= 0 && spec.Beta <= spec.Alpha,
            $"Alpha must be from 1 to {Limits.Alpha}, and Beta from 0 to Alpha.");
        Require(
            spec is { StateBound: >= 0 and < Largest, InputBound: >= 0 and < Largest },
            "StateBound and InputBound must be finite, and 0 or more.");
        Require(spec.Radius is null or (> 1 / Largest and < Largest), "Radius must be finite and above 0, or be left unset.");
        int size = (int)spec.Lifting.DictionarySize();
        Require(
            spec.Denominator?.All(term =>
                double.IsFinite(term.Coefficient) && term.Factors.Count <= 2 * spec.Alpha && term.Factors.All(f => f >= 0 && f < size))
                ?? true,
            $"The denominator must be a polynomial of degree at most 2·Alpha in the {size} entries of Ψ, with finite coefficients.");
    }
}
