using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>The exact steps that both kinds of proof take about the region ‖Gf‖ ≤ 1.</summary>
internal static class RegionCheck
{
    /// <summary>The exact distance from the operating point to the nearer end of the range.</summary>
    public static Dyadic Room(SignalDeclaration signal)
    {
        Dyadic above = (Dyadic)signal.Max - signal.Nominal, below = (Dyadic)signal.Nominal - signal.Min;
        ProofException.Require(above.Sign > 0 && below.Sign > 0, $"the operating point of '{signal.Name}' is not inside its range");
        return above <= below ? above : below;
    }

    /// <summary>Proves that every entry of the window keeps its range in the region.</summary>
    /// <param name="lifting">The signals.</param>
    /// <param name="level">G.</param>
    /// <param name="shape">A square F near G⁻¹, so that the test is well scaled. Passing the test proves it invertible.</param>
    /// <param name="withInputs">False where the program itself tests that the past inputs are in range.</param>
    public static void RequireSignalRanges(LiftingDeclaration lifting, ExactMatrix level, ExactMatrix shape, bool withInputs = true)
    {
        ExactMatrix form = (level * shape).Gramian();
        var window = new CheckedWindow(lifting);
        foreach ((int entry, SignalDeclaration signal) in window.Signals(lifting.Inputs, lifting.Outputs).Index().Skip(withInputs ? 0 : window.Inputs))
        {
            // ξᵢ² ≤ b²‖Gf‖² for all f = Fv.
            Dyadic room = Room(signal);
            ProofException.Require(
                Definiteness.IsPositive((room * room * form) - shape.RowRange(entry, 1).Gramian()),
                $"the region leaves the range of '{signal.Name}'");
        }
    }
}
