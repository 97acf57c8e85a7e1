using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Lifted;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;

namespace KoopmanDsl.Design.Lifted;

/// <summary>The <c>Lifted</c> programs for one model. It fills in their numbers and reads their answers.</summary>
internal sealed class LiftedProblem(DesignSpec spec, LiftedShape shape, LiftedModel model)
{
    /// <summary>The θ that minimises the merged state gain, kept inside (0, 1).</summary>
    private double Theta =>
        Math.Clamp(1 / (1 + (model.DeltaStateBound / (Math.Sqrt(2) * model.StateBound + double.Epsilon))), LeastTheta, 1 - LeastTheta);

    public static LiftedShape ShapeOf(DesignSpec spec, bool noisy) => new(
        (int)spec.Lifting.DictionarySize(),
        spec.Lifting.Inputs.Count,
        spec.Alpha,
        spec.Beta,
        spec.Radius is not null,
        ResidualChannel.For(spec.StateBound, spec.InputBound, noisy, spec.MergeResiduals),
        spec.Denominator is null ? null : new(spec.Denominator.Select(term => (Monomial.Of(term.Factors), term.Coefficient))));

    public static LiftedModel ModelOf(DesignSpec spec, ResidualAnalysis analysis) => new(
        analysis.Surrogate.A.ToRowArrays(),
        analysis.Surrogate.B0.ToRowArrays(),
        analysis.Surrogate.BTilde.ToRowArrays(),
        spec.StateBound,
        spec.InputBound,
        analysis.DeltaStateBound,
        analysis.DeltaInputBound);

    public SosSolution Solve(LiftedForm form, DesignSession session, double margin)
    {
        Polynomial InputColumn(int row, int input) => new(
            Enumerable.Range(0, shape.Size)
                .Select(k => (Monomial.Of(k), model.BTilde[row][(input * shape.Size) + k]))
                .Append((Monomial.One, model.B0[row][input])));
        SosArguments arguments = new SosArguments()
            .Set("A", (row, column) => model.A[row][column])
            .Set("B", [.. model.B0.Select((entries, row) => entries.Select((_, input) => InputColumn(row, input)).ToArray())])
            .Set("InverseRadius2", 1 / (spec.Radius * spec.Radius) ?? 0);
        foreach (ResidualChannel channel in shape.Channels)
        {
            arguments.Set(LiftedProgram.StateGain(channel), StateGain(channel)).Set(LiftedProgram.InputGain(channel), InputGain(channel));
        }

        var program = session.Program(LiftedProgram.NameOf(form), () => LiftedProgram.Build(shape, form));
        if (program.Arguments.Any(argument => !arguments.Has(argument.Name))
            || program.Constraints.First(c => c.Name == LiftedProgram.Decrease).Basis[^1].Row + 1 != shape.Order(form))
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                "The constraints were generated for an exact model, and these data differ in whether they declare noise. "
                + "Set StateBound above 0 and rebuild.");
        }

        SosSolution solution = session.Solve(program, arguments, new SdpSettings(), margin);
        session.Deciding = solution.Problem;
        return solution;
    }

    /// <summary>The law of a solution with ρ above 0, and its proof, or null where no region was found for it.</summary>
    public (ControlLaw Law, LiftedProof Proof)? Read(
        LiftedForm form, SosSolution solution, SosWitness denominatorWitness, CancellationToken cancellation)
    {
        Matrix<double> p = Matrix<double>.Build.DenseOfArray(solution.Symmetric("P"));
        if (p.CholeskyOrNull() is not { } factor)
        {
            return null;
        }

        Matrix<double> inverse = factor.LowerInverse();
        Polynomial denominator = shape.Denominator();
        Polynomial[][] gain = solution.Polynomials("L").Times(inverse.TransposeThisAndMultiply(inverse).ToPolynomials());
        Polynomial[] numerators = gain.TimesVariables();
        if (RegionSearch.Prove(spec, factor, numerators, denominator, cancellation) is not { } region)
        {
            return null;
        }

        bool embedded = form == LiftedForm.Sufficient;
        Polynomial Tau(ResidualChannel channel) =>
            solution.Polynomials(LiftedProgram.Tau(channel))[0][0] * (embedded ? denominator : Polynomial.Constant(1));
        double rho = solution.Scalar("rho");
        var proof = new LiftedProof(
            model,
            Math.Sqrt(1 - (rho * (1 - Slack) / p.L2Norm())),
            [.. shape.Channels.Select(channel => new ProvenChannel(channel.Name, StateGain(channel), InputGain(channel), Tau(channel)))],
            Theta,
            spec.Radius,
            p.ToRowArrays(),
            rho,
            gain,
            denominatorWitness,
            embedded ? SufficientEmbedding.Embed(shape, solution, denominatorWitness.Gram) : solution.Witness(LiftedProgram.Decrease),
            region);
        return (new(true, (inverse / Math.Sqrt(region.Size)).ToRowArrays(), numerators, denominator), proof);
    }

    private double StateGain(ResidualChannel channel) => Gain(channel, model.StateBound, model.DeltaStateBound);

    private double InputGain(ResidualChannel channel) => Gain(channel, model.InputBound, model.DeltaInputBound);

    private double Gain(ResidualChannel channel, double assumed, double learned) => RoundUp * channel.Name switch
    {
        ResidualChannel.Projection => Math.Sqrt(2) * assumed,
        ResidualChannel.Learning => learned,
        _ => Math.Sqrt((2 * assumed * assumed / Theta) + (learned * learned / (1 - Theta))),
    };
}
