using KoopmanDsl.Symbolics.Sos;
using static KoopmanDsl.Symbolics.Sos.AffineMatrix;

namespace KoopmanDsl.Model.Designs.Lifted;

/// <summary>The SOS program of the paper's controller theorem, for z⁺ = Az + B(z)u + Σ rⱼ with B(z)u = B₀u + B̃(u ⊗ z).</summary>
/// <remarks>
/// A solution with ρ &gt; 0 makes u = L(z)P⁻¹z / u_d(z) and V = zᵀP⁻¹z satisfy V⁺ ≤ V − ρ‖P⁻¹z‖².
/// The gains multiply the border where the paper divides the diagonal by their squares: the same condition, far better scaled.
/// </remarks>
internal static class LiftedProgram
{
    public const string Decrease = "decrease";

    /// <summary>P is kept between this multiple of I and I.</summary>
    private const double SmallestEigenvalue = 1e-3;

    public static string NameOf(LiftedForm form) => form switch
    {
        LiftedForm.Necessary => "necessary",
        LiftedForm.Sufficient => "sufficient",
        _ => "full",
    };

    public static string Tau(ResidualChannel channel) => $"tau{channel.Name}";

    public static string StateGain(ResidualChannel channel) => $"StateGain{channel.Name}";

    public static string InputGain(ResidualChannel channel) => $"InputGain{channel.Name}";

    /// <summary>In the sufficient form, the constant matrix [t·I, g·P; ⋆, Y] that stands for a channel's N rows.</summary>
    public static string StateBlock(ResidualChannel channel) => $"state gain {channel.Name}";

    public static SosProgram Build(LiftedShape shape, LiftedForm form)
    {
        (int n, int m) = (shape.Size, shape.Inputs);
        var program = new ProgramBuilder(NameOf(form), n);
        AffineMatrix denominator = Scalar(shape.Denominator());
        AffineMatrix a = program.Argument("A", n, n), b = program.Argument("B", n, m, (_, _) => 1);
        AffineMatrix p = program.SymmetricUnknown("P", n), rho = program.Unknown("rho");
        AffineMatrix l = program.Unknown("L", m, n, (_, _) => (2 * shape.Alpha) - 1);

        // [ u_d·P − Σ τⱼI   0     0     u_d·AP + B(z)L(z) ]
        // [ ⋆               τⱼI   0     g_ξ·u_d·P         ]   two rows for each channel j
        // [ ⋆               ⋆     τⱼI   g_u·L(z)          ]
        // [ ⋆               ⋆     ⋆     u_d·(P − ρI)      ]
        List<AffineMatrix> diagonal = [denominator * p], border = [(denominator * (a * p)) + (b * l)];
        AffineMatrix last = p - (rho * Identity(n));
        foreach (ResidualChannel channel in form == LiftedForm.Necessary ? [] : shape.Channels)
        {
            AffineMatrix multiplier = program.Unknown(Tau(channel), degree: (_, _) => form == LiftedForm.Full ? 2 * shape.Beta : 0);
            AffineMatrix tau = form == LiftedForm.Full ? multiplier : denominator * multiplier;
            diagonal[0] -= tau * Identity(n);
            if (channel.HasState && form == LiftedForm.Full)
            {
                diagonal.Add(tau * Identity(n));
                border.Add(denominator * (program.Argument(StateGain(channel)) * p));
            }
            else if (channel.HasState)
            {
                AffineMatrix loss = program.SymmetricUnknown($"Y{channel.Name}", n);
                program.RequirePsd(StateBlock(channel), Bordered(multiplier * Identity(n), program.Argument(StateGain(channel)) * p, loss));
                last -= loss;
            }

            if (channel.HasInput)
            {
                diagonal.Add(tau * Identity(m));
                border.Add(program.Argument(InputGain(channel)) * l);
            }
        }

        program.RequireSos(
            Decrease,
            Bordered(Diagonal(diagonal), Stack(border), denominator * last),
            [.. Enumerable.Repeat(shape.Alpha, shape.Order(form))],
            shape.HasRadius ? Scalar(1) - (program.Argument("InverseRadius2") * program.SquaredNorm) : null);
        program.RequirePsd("P from below", p - (Scalar(SmallestEigenvalue) * Identity(n)), strict: false);
        program.RequirePsd("P from above", Identity(n) - p, strict: false);
        return program.Maximize(rho);
    }
}
