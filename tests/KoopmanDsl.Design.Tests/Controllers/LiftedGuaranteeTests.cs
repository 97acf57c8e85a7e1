using KoopmanDsl.Design.Lifted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Verification;
using KoopmanDsl.Verification.Lifted;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tests.LiftedLogs;

namespace KoopmanDsl.Design.Tests;

public class LiftedGuaranteeTests
{
    private static readonly Dictionary<string, Func<DesignSpec, DesignSpec>> Variants = new()
    {
        ["as printed"] = spec => spec,
        ["merged"] = spec => spec with { MergeResiduals = true },
        ["alpha 2"] = spec => spec with { Alpha = 2, Beta = 2 },
        ["beta 0"] = spec => spec with { Beta = 0, Radius = 1 },
        ["wide bounds"] = spec => spec with { StateBound = 2e-3, InputBound = 0 },
        ["exact"] = spec => spec with { StateBound = 0, InputBound = 0 },
        ["denominator"] = spec => spec with { Denominator = [new(2, []), new(1, [0, 0]), new(3, [1, 1]), new(0.5, [1])] },
        ["constant denominator"] = spec => spec with { Denominator = [new(1, [])], Radius = 1 },
        ["lopsided input"] = spec => spec with { Lifting = spec.Lifting with { Inputs = [new("u", -0.2, 1, 0)] } },
    };

    public static IEnumerable<object[]> Cases =>
        from log in new[] { "bilinear-stable", "bilinear-unstable" } from variant in Variants.Keys select new object[] { log, variant };

    [Theory]
    [MemberData(nameof(Cases))]
    public void No_run_leaves_the_region_under_the_worst_residuals(string log, string variant)
    {
        DesignSpec spec = Variants[variant](Spec(log) with { Radius = log == "bilinear-unstable" ? 1 : null });
        Controller controller = ControllerDesign.Run(spec, Load(log));
        LiftedModel model = ((LiftedProof)controller.Proof).Model;
        (double pole, double gain) = log == "bilinear-stable" ? (0.95, 0.3) : (1.1, 0.5);
        Vector<double>[] circle =
            [.. Enumerable.Range(0, 72).Select(k => CreateVector.Dense([Math.Cos(k * Math.PI / 36), Math.Sin(k * Math.PI / 36)]))];
        double Level(Vector<double> window) => controller.LevelAt(window.AsArray());

        foreach (Vector<double> start in circle.Select(direction => direction / Math.Sqrt(Level(direction))))
        {
            Vector<double> z = start;
            for (int step = 0; step < 20; step++)
            {
                double[] law = [0];
                controller.Law(z.AsArray(), law);
                double u = law[0], norm = z.L2Norm();
                double residual = (model.StateBound * norm) + (model.InputBound * Math.Abs(u))
                    + double.Hypot(model.DeltaStateBound * norm, model.DeltaInputBound * u);
                Vector<double> exact = CreateVector.Dense([u, (pole * z[1]) + (gain * u) + (0.2 * u * z[1])]);
                Vector<double> worst = circle.Select(direction => exact + (residual * direction)).MaxBy(Level);

                Assert.InRange(u, spec.Lifting.Inputs[0].Min, spec.Lifting.Inputs[0].Max);
                Assert.InRange(Level(worst), 0, Math.Pow(controller.Certificate.DecayRate, 2) * Level(z));
                z = worst;
            }
        }

        Assert.InRange(1 / RegionSearch.SampledLevel(spec, controller.Coefficients), 0.8, 1);
    }

    [Fact]
    public void Two_inputs_and_two_measured_states_are_certified()
    {
        Signal[] states = [new("a", -1, 1), new("b", -1, 1)], inputs = [new("u", -1, 1), new("v", -2, 2)];
        static void Step(Span<double> x, ReadOnlySpan<double> u) =>
            (x[0], x[1]) = (
                (1.05 * x[0]) + (0.1 * x[1]) + (0.4 * u[0]) + (0.1 * u[1] * x[0]),
                (1.1 * x[1]) + (0.3 * u[1]) - (0.1 * u[0] * x[0]));
        var plant = new PlantEquations(states, inputs, states, Step, (x, _, y) => x.CopyTo(y));
        var spec = new DesignSpec(new(inputs, states) { Coordinates = Coordinates.State }) { Method = DesignMethod.Lifted, Radius = 1 };
        Controller controller = ControllerDesign.Run(spec, plant.Simulate(100, 2, 1));

        double[] x = [0.2, -0.2], u = [0, 0];
        for (int step = 0; step < 30; step++)
        {
            controller.Step(x, u);
            Step(x, u);
            Assert.True(controller.IsCertified);
            Assert.InRange(controller.LevelAt(x), 0, Math.Pow(controller.Certificate.DecayRate, 2) * controller.Level);
        }
    }

    [Fact]
    public void The_merged_form_does_not_certify_a_loop_whose_gain_can_pass_one()
    {
        // z⁺ = 0.79z + r with c_Ψ = 0.1 and c_Δ = 0.12 can reach 1.01. The paper's 2c_Ψ² + c_Δ² allows for 0.79 + 0.186 only.
        var spec = new DesignSpec(new([new("u", -1, 1)], [new("z", -1, 1)]) { Coordinates = Coordinates.State })
        {
            Method = DesignMethod.Lifted,
            MergeResiduals = true,
        };
        static LiftedModel Model(double assumed, double learned) => new([[0.79]], [[0]], [[0]], assumed, assumed, learned, learned);
        (ControlLaw Law, LiftedProof Proof) Solve(LiftedModel model) =>
            LiftedSearch.Candidates(spec, LiftedProblem.ShapeOf(spec, noisy: false), model, new(new InteriorPointSolver())).First();

        Assert.Equal(Fault.Infeasible, Assert.Throws<KoopmanException>(() => Solve(Model(0.1, 0.12))).Fault);

        (ControlLaw law, LiftedProof withPrintedGain) = Solve(Model(0.05, 0.12));
        Assert.True(withPrintedGain.Channels[0].StateGain >= Math.Sqrt((2 * 0.1 * 0.1) + (0.12 * 0.12)));
        Assert.Null(ProofCheck.Failure(spec.Lifting.ToDeclaration(), law, withPrintedGain));
        Assert.Contains("smaller residuals", ProofCheck.Failure(spec.Lifting.ToDeclaration(), law, withPrintedGain with { Model = Model(0.1, 0.12) }));
    }
}
