using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

public class TrackingCheckTests
{
    private static TrackingDesign Cone => Tuned.Of("cone");

    [Fact]
    public void A_gain_that_is_wrong_only_between_two_knots_is_rejected()
    {
        // y⁺ = 0.5y + u under Δu = −0.5Δy + k·e, on a single cell: k is −0.5 at both knots, and the bump turns it positive between them.
        ProcessWindow window = new(1, 0, 1, 0, [new(0, 1), new(0, 1)]);
        TrackingLaw Law(double bump) => new(
            window,
            [new(-1, 1, 0)],
            [new(0, -1, 1)],
            [new(1, -1, 1, 0, 2)],
            [[Polynomial.Zero, Polynomial.Constant(-0.5), new([(Monomial.One, bump - 0.5), (Monomial.Of(0, 0), -bump)])]],
            [[Polynomial.Constant(0.5)]],
            [[Polynomial.Constant(2)]]);
        ProofKnot knot =
            new([[1, 0.5]], [[[1e-6], [0, 1e-6]]], [1e3], [0], [[0.01], [0, 0.01], [0, 0, 1]], [[0.0101], [0, 0.0101], [0, 0, 1.01]]);
        TrackingProof proof = new(new([new(1, -1, 2, 1)]), [1, 1], [1], 1, 0.99, [knot, knot]);

        TrackingCheck.Run(Law(0), proof);
        TrackingCheck.Run(Law(0.05), proof);
        Assert.Contains("does not fall", Assert.Throws<ProofException>(() => TrackingCheck.Run(Law(0.6), proof)).Message);
    }

    [Fact]
    public void A_designed_gain_that_is_altered_between_the_knots_is_rejected()
    {
        // The alteration vanishes at the eight inner points, half a cell apart or more, and reverses the integral action between two.
        (TrackingLaw law, GridAxis axis) = (Cone.Law, Cone.Proof.Grid.Axes[0]);
        double[] knots = [.. Enumerable.Range(0, 8).Select(i => axis.Low - axis.Centre + (i * (axis.High - axis.Low) / 8))];
        Polynomial ripple =
            knots.Aggregate(Polynomial.Constant(1), (product, s) => product * (Polynomial.Variable(0) - Polynomial.Constant(s)));
        (Polynomial integral, double[] between) = (law.Gains[0][law.States - 1], [(knots[0] + knots[1]) / 2]);
        Polynomial altered = integral + (-1.5 * integral.Evaluate(between) / ripple.Evaluate(between) * ripple);
        TrackingLaw tampered = law with { Gains = [[.. law.Gains[0].SkipLast(1), altered]] };

        // The last cell is left out, so that the gain is as it was at every knot of the range that is claimed.
        int cells = axis.Cells * 7 / 8;
        TrackingProof proof = Cone.Proof with { Grid = new([axis with { Cells = cells }]), Knots = [.. Cone.Proof.Knots.Take(cells + 1)] };
        EquatableArray<ScheduleVariable> narrower = [law.Schedule[0] with { High = proof.Grid.Axes[0].High }];

        Assert.All(knots, s => Assert.Equal(integral.Evaluate([s]), altered.Evaluate([s]), 1e-9));
        TrackingCheck.Run(law with { Schedule = narrower }, proof);
        Assert.Throws<ProofException>(() => TrackingCheck.Run(tampered with { Schedule = narrower }, proof));
    }

    [Theory]
    [InlineData("range", "wider range")]
    [InlineData("rate", "higher rate")]
    [InlineData("reach", "can rise too much")]
    [InlineData("pole", "does not fall")]
    [InlineData("dead time", "sizes")]
    [InlineData("scale", "another way")]
    [InlineData("decay", "does not fall")]
    [InlineData("spread", "does not fall")]
    [InlineData("empty set", "not positive")]
    [InlineData("tiny", "too small")]
    public void A_claim_beyond_the_proof_is_rejected(string change, string reason)
    {
        (TrackingLaw law, TrackingProof proof, ScheduleVariable s) = (Cone.Law, Cone.Proof, Cone.Law.Schedule[0]);
        TrackingLaw Input(WindowSignal signal) => law with { Window = law.Window with { Signals = [signal, law.Window.Signals[1]] } };
        TrackingProof Spreads(double factor) => proof with
        {
            Knots =
                [.. proof.Knots.Select(k => k with { Spreads = [[.. k.Spreads[0].Select(row => row.Select(w => factor * w).ToArray())]] })],
        };
        (TrackingLaw claimed, TrackingProof evidence) = change switch
        {
            "range" => (law with { Schedule = [s with { High = Math.BitIncrement(s.High) }] }, proof),
            "rate" => (law with { Schedule = [s with { Rate = Math.BitIncrement(s.Rate) }] }, proof),
            "reach" => (law, proof with { Reach = 1 }),
            "pole" => (law with { Window = law.Window with { Pole = 0.9 } }, proof),
            "dead time" => (Input(law.Window.Signals[0] with { DeadTime = 7 }), proof),
            "scale" => (Input(law.Window.Signals[0] with { Scale = 64 }), proof),
            "decay" => (law, proof with { DecayRate = 0.5 }),
            "spread" => (law, Spreads(4)),
            "empty set" => (law, Spreads(-1)),
            _ => (law with { Window = law.Window with { Pole = 1e-300 } }, proof),
        };

        Assert.Contains(reason, Assert.Throws<ProofException>(() => TrackingCheck.Run(claimed, evidence)).Message);
    }

    [Theory]
    [InlineData("cone")]
    [InlineData("tanks")]
    [InlineData("pipe")]
    public void V_falls_along_the_worst_slopes_in_the_set_while_s_wanders(string name)
    {
        (TrackingLaw law, TrackingProof proof, Random random) = (Tuned.Of(name).Law, Tuned.Of(name).Proof, new(3));
        ProcessWindow window = law.Window;
        double[] x = [.. Enumerable.Range(0, law.States).Select(_ => random.NextDouble() - 0.5)],
            s = [.. law.Schedule.Select(v => v.Centre)];
        double V(double[] state, double[] at) => proof.Grid.Around(at).Sum(corner => corner.Weight
            * proof.Knots[corner.Knot].Lyapunov.Select((row, i) => row.Select((p, j) => (i == j ? 1 : 2) * p * state[i] * state[j]).Sum())
                .Sum());
        for (int k = 0; k < 400; k++)
        {
            double[] pushed = [.. x], centred = [.. s.Zip(law.Schedule, (value, variable) => value - variable.Centre)];
            foreach ((int input, EquatableArray<Polynomial> gains) in law.Gains.Index())
            {
                window.Push(pushed, input, gains.Select((gain, j) => gain.Evaluate(centred) * x[j]).Sum());
            }

            (LocalPlant plant, Vector<double> phi) = (proof.Assumption().At(s), Vector<double>.Build.Dense(pushed[..window.Size]));
            double[] onward =
                [.. s.Zip(law.Schedule, (value, v) => Math.Clamp(value + (k / 150 % 2 == 0 ? v.Rate : -v.Rate), v.Low, v.High))];
            double[] next = Enumerable.Range(0, 1 << window.Outputs).Select(signs =>
            {
                double[] state = [.. pushed];
                for (int i = 0; i < window.Outputs; i++)
                {
                    double move =
                        (plant.Slopes.Row(i) * phi) + (((signs >> i) % 2 == 0 ? 1 : -1) * Math.Sqrt(phi * (plant.Spreads[i] * phi)));
                    window.Push(state, window.Drivers + i, move);
                    state[window.Registers + i] += move;
                }

                return state;
            }).MaxBy(state => V(state, onward))!;

            Assert.InRange(V(next, onward), 0, proof.DecayRate * proof.DecayRate * V(x, s));
            (x, s) = (next, onward);
        }
    }

    [Theory]
    [InlineData("ph")]
    [InlineData("heaters")]
    public void A_law_and_its_proof_come_back_from_text_unchanged(string name)
    {
        TrackingDesign design = Tuned.Of(name);
        static Json Reread(Json json) => JsonReader.Parse(json.ToString());
        TrackingLaw law = TrackingLaw.FromJson(Reread(design.Law.ToJson()), design.Law.Window.Inputs, 0, design.Law.Window.Outputs);
        TrackingProof proof = TrackingProof.FromJson(Reread(design.Proof.ToJson()), law);

        Assert.Equal(design.Law, law);
        Assert.Equal(design.Proof.ToJson().ToString(), proof.ToJson().ToString());
        Assert.Equal(design.Figures.ToJson().ToString(), TrackingFigures.FromJson(Reread(design.Figures.ToJson())).ToJson().ToString());
        TrackingCheck.Run(law, proof);
        Assert.Throws<FormatException>(() => TrackingProof.FromJson(Cone.Proof.ToJson(), Tuned.Of("pipe").Law));
    }

    [Fact]
    public void A_proof_that_would_take_long_to_check_is_refused_at_once()
    {
        TrackingProof vast = Cone.Proof with { Grid = new([Cone.Proof.Grid.Axes[0] with { Cells = 1_000_000 }]) };

        Assert.Contains("larger than", Assert.Throws<ProofException>(() => TrackingCheck.Run(Cone.Law, vast)).Message);
    }
}
