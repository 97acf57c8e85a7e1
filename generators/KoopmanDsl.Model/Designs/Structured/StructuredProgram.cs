using KoopmanDsl.Symbolics.Sos;
using static KoopmanDsl.Symbolics.Sos.AffineMatrix;

namespace KoopmanDsl.Model.Designs.Structured;

/// <summary>The <c>Structured</c> program, for z⁺ = A(z)z + B(z)u + Er with ‖r‖² ≤ ‖H_z·z + H_u·u‖² + ε² on the ball zᵀz ≤ 1.</summary>
/// <remarks>A solution makes u = L(z)P⁻¹z and V = zᵀP⁻¹z satisfy V⁺ ≤ λ²V + ε²/τ and every bound, wherever V ≤ 1.</remarks>
internal static class StructuredProgram
{
    public const string Decrease = "decrease";

    public static string InputBound(int input) => $"input {input}";

    public static string SignalRange(int entry) => $"Range{entry}";

    public static string NameOf(StructuredShape shape) =>
        shape.IsLinear ? "linear model" : shape.IsBilinear ? shape.LawName : $"{shape.LawName} without products";

    public static SosProgram Build(StructuredShape shape)
    {
        (int n, int m) = (shape.Window.Size, shape.Window.Inputs);
        var program = new ProgramBuilder(NameOf(shape), n);
        AffineMatrix one = Scalar(1), ball = one - program.SquaredNorm;

        AffineMatrix a = program.Argument("A", n, n, (row, _) => row >= shape.FirstOutputRow ? shape.DriftDegree : 0);
        AffineMatrix b = program.Argument(
            "B", n, m, (row, _) => row >= shape.FirstOutputRow ? shape.InputDegree : row >= shape.FirstInputRow ? 0 : -1);
        AffineMatrix eet = program.Argument("EEt", n, n, (row, column) => Math.Min(row, column) >= shape.FirstOutputRow ? 0 : -1);
        AffineMatrix h = program.Argument("H", n + m, n + m, (row, column) => row >= column ? 0 : -1);
        AffineMatrix lambdaSquared = program.Argument("lambda2");

        AffineMatrix p = program.SymmetricUnknown("P", n);
        AffineMatrix tau = program.Unknown("tau");
        AffineMatrix l = program.Unknown("L", m, n, (_, _) => shape.GainDegree);

        // [ P − τEEᵀ   0    A(z)P + B(z)L(z) ]
        // [ ⋆          τI   H_z P + H_u L(z) ]  ⪰ 0 on the ball
        // [ ⋆          ⋆    λ²P              ]
        AffineMatrix decrease = Bordered(
            Diagonal([p - (tau * eet), tau * Identity(n + m)]),
            Stack((a * p) + (b * l), h * Stack(p, l)),
            lambdaSquared * p);
        program.RequireSos(Decrease, decrease, shape.DecreaseDegrees, ball);

        // V ≤ 1 lies in the ball, in the range of each reading (Rangeᵢ = TᵢᵀTᵢ/bᵢ²), and where each input keeps its bound.
        // Past inputs need no bound on it, since the law keeps them in range.
        program.RequirePsd("ball", Identity(n) - p);
        for (int entry = shape.Window.FirstOutput; entry < n; entry++)
        {
            program.RequirePsd($"range {entry}", one - (program.Argument(SignalRange(entry), n, n) * p).Trace());
        }

        AffineMatrix gain = program.Argument("InverseInputBound", m, m, (row, column) => row == column ? 0 : -1) * l;
        for (int input = 0; input < m; input++)
        {
            program.RequireSos(
                InputBound(input), Bordered(one, gain.Slice(input, 1, 0, n), p), [shape.GainDegree, .. Enumerable.Repeat(0, n)], ball);
        }

        // With FFᵀ the second moment of the data, 1/size is at least tr(FᵀP⁻¹F), their mean V.
        AffineMatrix f = program.Argument("F", n, n, (row, column) => row >= column ? 0 : -1);
        AffineMatrix size = program.Unknown("size"), x = program.SymmetricUnknown("X", n);
        program.RequirePsd("mean level", Bordered(p, size * f, x), strict: false);
        program.RequirePsd("size", size - x.Trace(), strict: false);

        // Exact data ask for the largest region, and noisy data for the largest τ, which is the lowest ultimate level.
        return program.Maximize((program.Argument("SizeWeight") * size) + (program.Argument("NoiseWeight") * tau));
    }
}
