using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Verification.Lifted;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Decides a <c>Lifted</c> design with the cheapest program that can.</summary>
internal static class LiftedSearch
{
    /// <summary>Laws to check, one after another. When they run out, the sequence ends with the reason as an exception.</summary>
    public static IEnumerable<(ControlLaw Law, LiftedProof Proof)> Candidates(
        DesignSpec spec, LiftedShape shape, LiftedModel model, DesignSession session)
    {
        RequireDegrees(shape);
        SosWitness denominator = Denominators.Prove(shape, session.Cancellation);
        var problem = new LiftedProblem(spec, shape, model);
        double leastRho = 1 - (spec.DecayRate * spec.DecayRate) ?? 0;
        string outcome = "no program was solved";
        foreach (LiftedForm form in shape.Forms)
        {
            SosSolution solution = problem.Solve(form, session, form == LiftedForm.Necessary ? 0 : LawMargin);
            outcome = Invariant($"the {LiftedProgram.NameOf(form)} program ended as {solution.Status} with ρ = {solution.Objective:G3}");
            if (form != LiftedForm.Necessary && solution.HasPoint && solution.Objective > leastRho
                && problem.Read(form, solution, denominator, session.Cancellation) is { } candidate
                && candidate.Proof.DecayRate <= (spec.DecayRate ?? 1))
            {
                yield return candidate;
            }
            else if (form != LiftedForm.Sufficient
                && Rules(form == LiftedForm.Full && IsClose(solution, leastRho) ? problem.Solve(form, session, 0) : solution, leastRho))
            {
                throw new KoopmanException(
                    Fault.Infeasible,
                    Invariant($"The SOS program is infeasible{(form == LiftedForm.Necessary ? " even without residuals" : "")}: ")
                    + Invariant($"its best ρ is {solution.Objective:G3}, ")
                    + (spec.DecayRate is { } rate
                        ? Invariant($"and DecayRate = {rate} needs {leastRho:G3}. Raise DecayRate. ")
                        : "and the theorem needs ρ > 0. ")
                    + Advice(spec));
            }
        }

        throw new KoopmanException(
            Fault.Undecided,
            $"The design is undecided, neither verified nor shown infeasible: {outcome}"
            + (shape.Forms.Contains(LiftedForm.Full)
                ? ". "
                : Invariant($", and the full program, with {shape.Unknowns(LiftedForm.Full):N0} unknowns, is too large. "))
            + Advice(spec));
    }

    /// <summary>Without a radius, τ·u_d must outgrow u_d², which a τ of lower degree cannot.</summary>
    public static void RequireDegrees(LiftedShape shape)
    {
        if (shape.Beta < shape.Alpha && !shape.HasRadius && shape.Channels.Count > 0)
        {
            throw new KoopmanException(
                Fault.Infeasible,
                "With Beta below Alpha the multipliers grow more slowly than the denominator, "
                + "so the program is infeasible far from the origin. "
                + "Set Beta equal to Alpha, or set Radius.");
        }
    }

    /// <summary>Whether the solver's dual bound rules out every ρ that would do.</summary>
    private static bool Rules(SosSolution solution, double leastRho) => solution.IsOptimal && solution.UpperBound < leastRho - Resolution;

    /// <summary>Whether the margin itself may be what makes the program infeasible.</summary>
    private static bool IsClose(SosSolution solution, double leastRho) => solution.UpperBound > leastRho - (1000 * LawMargin);

    private static string Advice(DesignSpec spec) =>
        (spec.Radius is null ? "Set Radius, so that the proof need not cover all of space" : "Lower Radius")
        + $"; lower StateBound and InputBound if the data allow; or use {DesignKinds.DefaultMethod}.";
}
