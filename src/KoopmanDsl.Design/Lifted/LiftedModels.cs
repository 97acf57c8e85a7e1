using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Lifted;

namespace KoopmanDsl.Design.Lifted;

/// <summary>What reports and controllers make of a <see cref="LiftedModel"/>.</summary>
internal static class LiftedModels
{
    public static IFittedModel View(this LiftedModel model, LiftingSpec lifting) => new SurrogateView(
        lifting,
        [.. model.A.Select(double[] (row, index) => [.. row, .. model.B0[index], .. model.BTilde[index]])],
        (state, input) => (model.StateBound * state) + (model.InputBound * input)
            + double.Hypot(model.DeltaStateBound * state, model.DeltaInputBound * input));

    /// <summary>A quadratic bound that the sum of both residuals implies, for the controller to watch.</summary>
    /// <param name="model">The model.</param>
    /// <param name="lifting">The signals.</param>
    /// <param name="noise">The most that noise adds to a residual.</param>
    public static Assumption ToAssumption(this LiftedModel model, LiftingSpec lifting, double noise)
    {
        (int size, int m) = (model.A.Length, lifting.Inputs.Count);
        Polynomial[] psi = [.. Enumerable.Range(0, size).Select(Polynomial.Variable)];
        Polynomial[] u = [.. Enumerable.Range(size, m).Select(Polynomial.Variable)];
        Polynomial[] regressors = [.. psi, .. u, .. u.SelectMany(input => psi.Select(entry => input * entry))];
        Polynomial Error(int row) => Polynomial.Variable(size + m + row)
            - Polynomial.Sum(model.A[row].Concat(model.B0[row]).Concat(model.BTilde[row]).Zip(regressors, (coefficient, term) => coefficient * term));

        // (a + b + c + d)² ≤ 4(a² + b² + c² + d²).
        return Assumptions.Of(
            lifting,
            size,
            [.. Enumerable.Range(0, size).Select(Error)],
            [
                .. psi.Select(entry => 2 * double.Hypot(model.StateBound, model.DeltaStateBound) * entry),
                .. u.Select(input => 2 * double.Hypot(model.InputBound, model.DeltaInputBound) * input),
            ],
            2 * noise);
    }
}
