using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Programs;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

/// <summary>IsCertified means what the certificate says, and a program in which it would not is rejected.</summary>
public class TrackingLoopCheckTests
{
    private static readonly LiftingDeclaration Lifting = Tuned.Lag.Lifting().ToDeclaration();

    private static readonly OutputCurve Valve = new([-1, -0.25, 0.5, 1], [-1, 0, 0.25, 1]), Sensor = new([-1, 0.125, 1], [-1, -0.5, 1]);

    /// <summary>Scheduled on the output, with a curve on each signal.</summary>
    private static readonly TrackingLaw Law = new(
        new(1, 0, 1, 0.5, [new(0, 1, 1, Valve), new(0.5, 2, 0, Sensor)]),
        [new(-1, 1, 0)],
        [new(0, -1.5, 2)],
        [new(1, -0.75, 0.875, 0.125, 0.25)],
        [[.. new[] { 0.1, -0.5, 0.2 }.Select(Polynomial.Constant), new([(Monomial.One, -0.3), (Monomial.Of(0), 0.1)])]],
        [[Polynomial.Constant(0.5)]],
        [[Polynomial.Constant(2)]]);

    private static LoopProgram Right => Law.Lower(Lifting, isGuaranteed: true);

    [Theory]
    [InlineData("cone")]
    [InlineData("ph")]
    [InlineData("tanks")]
    [InlineData("pipe")]
    public void V_falls_between_any_two_certified_samples_through_steps_and_clamps(string name)
    {
        (TrackingLaw law, TrackingProof proof, Random random) = (Tuned.Of(name).Law, Tuned.Of(name).Proof, new(7));
        LiftingSpec lifting = SimulatedProcess.Named(name).Lifting();
        TrackingSpec spec = new(lifting) { SampleTime = SimulatedProcess.Named(name).SampleTime };
        LoopProgram program = Tuned.Of(name).RunningLaw(spec).Lower(lifting.ToDeclaration(), isGuaranteed: true);
        (LoopMachine<double> machine, PlantOfTheSet plant) = (new(program, new FloatingPoint()), new(law, proof, random));
        (double[] setPoints, double? before, int pairs, int clamps) = ([], null, 0, 0);
        for (int k = 0; k < 4000; k++)
        {
            // Large steps end in a clamp, and small ones leave the loop free while ρ lags behind.
            double reach = k % 200 == 0 ? 1 : 0.03;
            double Stepped(TrackedOutput y, int j) =>
                double.Lerp(k == 0 ? y.Min : setPoints[j], double.Lerp(y.Min, y.Max, random.NextDouble()), reach);
            setPoints = k % 50 == 0 ? [.. law.Tracked.Select(Stepped)] : setPoints;
            double[] u = machine.Run(program.Step, [.. setPoints, .. plant.Readings]);
            double? level = machine.Holds(program.IsCertified) ? plant.Level(setPoints) : null;
            if ((before, level) is ({ } earlier, { } now))
            {
                Assert.InRange(now, 0, (proof.DecayRate * proof.DecayRate * earlier) + 1e-18);
                pairs++;
            }

            clamps += u.Zip(law.Actuators).Count(input => input.First == input.Second.Min || input.First == input.Second.Max);
            before = level;
            plant.Apply(u);
        }

        Assert.True(pairs > 500 && clamps > 0, $"{pairs} pairs and {clamps} clamps");
    }

    [Theory]
    [InlineData("gain", "gains")]
    [InlineData("pole", "does not watch")]
    [InlineData("limit", "limits")]
    [InlineData("range", "does not watch")]
    [InlineData("rate", "does not watch")]
    [InlineData("sensor's curve", "does not watch")]
    public void The_program_of_another_law_is_rejected(string slip, string reason)
    {
        WindowSignal bent = Law.Window.Signals[1] with { Curve = Sensor with { Values = [-1, Math.BitIncrement(-0.5), 1] } };
        TrackingLaw wrong = slip switch
        {
            "gain" => Law with { Gains = [[.. Law.Gains[0].Select((gain, i) => i == 0 ? Math.BitIncrement(1.0) * gain : gain)]] },
            "pole" => Law with { Window = Law.Window with { Pole = 0.5 + 1e-9 } },
            "limit" => Law with { Actuators = [Law.Actuators[0] with { Max = 2.5 }] },
            "range" => Law with { Tracked = [Law.Tracked[0] with { Max = 100 }] },
            "rate" => Law with { Schedule = [Law.Schedule[0] with { Rate = 0.5 }] },
            _ => Law with { Window = Law.Window with { Signals = [Law.Window.Signals[0], bent] } },
        };

        Assert.Null(Failure(Right));
        Assert.Contains(reason, Failure(wrong.Lower(Lifting, isGuaranteed: true)));
    }

    [Fact]
    public void A_flag_that_is_always_true_is_rejected()
    {
        Assert.NotNull(Failure(Right with { IsCertified = new("IsCertified", "", [], [], new Truth(true)) }));
        Assert.NotNull(Failure(WithFlag("isCovered", _ => new Truth(true))));
    }

    [Theory]
    [InlineData("isCovered", 9)] // Automatic, not just after manual, no handover, real readings, and both ends of ρ = r and of the rate.
    [InlineData("isOnSchedule", 4)] // Both ends of the set point's range and of the schedule's.
    [InlineData("isFree", 2)]
    public void A_condition_that_is_dropped_or_is_only_an_alternative_is_rejected(string flag, int count)
    {
        Value[] conditions = [];
        Assert.Null(Failure(WithFlag(flag, all => Test.All(conditions = all))));
        Assert.Equal(count, conditions.Length);

        // The one count among them waits for the window to fill, which is more than the proof asks.
        foreach (int dropped in Enumerable.Range(0, count).Where(i => conditions[i] is not Test { Operands: [Whole, _] }))
        {
            Value Weakened(Value[] all, Value weaker) => Test.All(all.Select((test, i) => i == dropped ? weaker : test));
            Assert.NotNull(Failure(WithFlag(flag, all => Weakened(all, new Truth(true)))));
            Assert.NotNull(Failure(WithFlag(flag, all => Weakened(all, Test.Any(all[dropped], all[(dropped + 1) % count])))));
        }
    }

    [Fact]
    public void A_flag_that_ignores_an_alarm_is_rejected()
    {
        Value[] conditions = ((Test)Right.IsCertified.Results[0]).Operands;
        Value IsCalm(StatusFlag flag) => conditions[1 + StatusFlag.All.ToList().IndexOf(flag)];
        LoopProgram Ignoring(StatusFlag flag) => Right with
        {
            IsCertified = new("IsCertified", "", [], [], Test.All(conditions.Where(test => !ReferenceEquals(test, IsCalm(flag))))),
        };

        Assert.Contains("alarm", Failure(Ignoring(StatusFlag.PlantChanged)));
        Assert.Contains("alarm", Failure(Ignoring(StatusFlag.FrozenReading)));
    }

    [Fact]
    public void An_alarm_of_several_conditions_is_ruled_out_only_by_the_same_or_by_a_wider_one()
    {
        Variable a = new("a", Sort.Truth), b = new("b", Sort.Truth), c = new("c", Sort.Truth);
        bool? Decides(Value calm, Value alarm) => new CertifiedPath(calm.Not()).Decides(alarm);

        Assert.False(Decides(Test.All(a, b.Not()), Test.All(a, b.Not())));
        Assert.False(Decides(a, Test.All(a, b)));
        Assert.Null(Decides(Test.All(a, b, c), Test.All(a, b)));
        Assert.Null(Decides(Test.All(a, b), Test.All(a, c)));
        Assert.Null(Decides(Test.All(a, b), a));
    }

    [Fact]
    public void A_flag_that_outlasts_another_applied_input_is_rejected() => Assert.Contains(
        "another input",
        Failure(Right with { Applied = Edited(Right.Applied, (_, statement) => IsFlag(statement) ? new Section() : statement) }));

    [Fact]
    public void An_angle_must_be_unwrapped_by_its_own_period()
    {
        LiftingDeclaration Angle(double period) =>
            Lifting with { System = Lifting.System.WithEachSignal(y => y.Name == "y1" ? y with { Period = period } : y) };
        void Check(double period) => new TrackingLoopCheck(Angle(6), Law, Law.Lower(Angle(period), isGuaranteed: true)).Run();

        Check(6);
        Assert.Contains("whole periods", Assert.Throws<ProofException>(() => Check(6.5)).Message);
    }

    [Fact]
    public void A_flag_that_outlasts_a_switch_to_manual_is_rejected() => Assert.Contains(
        "in manual",
        Failure(Right with { Record = Edited(Right.Record, (_, statement) => IsFlag(statement) ? new Section() : statement) }));

    [Theory]
    [InlineData("Curve0")]
    [InlineData("InverseCurve0")]
    [InlineData("Curve1")]
    public void A_curve_that_keeps_its_name_and_its_tables_but_computes_something_else_is_rejected(string name)
    {
        string? With(Func<Statement, Statement> slip) =>
            Failure(Right with { Step = Edited(Right.Step, (routine, statement) => routine == name ? slip(statement) : statement) });

        Assert.Null(With(statement => statement));
        Assert.NotNull(With(line => line is Let { Target.Name: "rise" } rise ? rise with { Value = rise.Value * 2.0 } : line));
        Assert.NotNull(With(statement => statement is Assign ? new Section() : statement));
    }

    [Fact]
    public void An_input_s_curve_in_place_of_its_inverse_is_rejected()
    {
        Routine forward = Routine.Closure([Right.Step]).First(routine => routine.Name == "Curve0");
        Routine impostor = new("InverseCurve0", "", forward.Parameters, forward.Body, [.. forward.Results]);
        Statement Swap(string _, Statement statement) =>
            statement is Call { Routine.Name: "InverseCurve0" } call ? call with { Routine = impostor } : statement;

        Assert.Contains("curves", Failure(Right with { Step = Edited(Right.Step, Swap) }));
    }

    [Fact]
    public void A_law_that_is_scheduled_on_an_input_does_not_promise_every_set_point()
    {
        const string Released = "So each set point in the range that the inputs can hold is locally stable.";
        CertificateParts stored = new("Verified.", new Paragraph("Proven", $"The error goes to zero. {Released}"));
        TrackingLaw onInput = Law with { Schedule = [Law.Schedule[0] with { Entry = 0 }] };

        Assert.Equal(stored, Law.Corrected(stored));
        Assert.EndsWith("can hold it with every scheduling signal in its range.", onInput.Corrected(stored).Paragraphs[0].Text);
    }

    private static string? Failure(LoopProgram program) =>
        ((ProofException?)Record.Exception(() => new TrackingLoopCheck(Lifting, Law, program).Run()))?.Message;

    private static bool IsFlag(Statement statement) => statement is Assign { Target: Variable { Name: "isCovered" } };

    private static LoopProgram WithFlag(string name, Func<Value[], Value> combine) => Right with
    {
        Step = Edited(Right.Step, (_, statement) => statement switch
        {
            Assign { Target: Variable kept, Value: Test all } flag when kept.Name == name => flag with { Value = combine(all.Operands) },
            Let { Value: Test all } flag when flag.Target.Name == name => flag with { Value = combine(all.Operands) },
            _ => statement,
        }),
    };

    /// <summary>A routine with each statement replaced, in all that it calls too. The edit is told the name of the routine.</summary>
    private static Routine Edited(Routine routine, Func<string, Statement, Statement> edit)
    {
        Statement[] Block(IEnumerable<Statement> block) => [.. block.Select(statement => edit(routine.Name, statement switch
        {
            If choice => choice with { Then = Block(choice.Then), Otherwise = Block(choice.Otherwise ?? []) },
            Call call => call with { Routine = Edited(call.Routine, edit) },
            _ => statement,
        }))];
        return new(routine.Name, "", routine.Parameters, Block(routine.Body), [.. routine.Results]);
    }

    /// <summary>Δy⁺ = J(s)Δφ + w, with w drawn anew at each sample from the edge of the assumed set. It starts at rest.</summary>
    private sealed class PlantOfTheSet
    {
        private readonly (TrackingLaw Law, TrackingProof Proof, SlopeSet Set, Random Random) _of;
        private readonly ProcessWindow _window;
        private readonly double[] _samples, _registers, _changes;

        public PlantOfTheSet(TrackingLaw law, TrackingProof proof, Random random)
        {
            (_of, _window, _changes) = ((law, proof, proof.Assumption(), random), law.Window, new double[law.Window.Registers]);
            IEnumerable<double> rest = law.Actuators.Select(u => u.Nominal).Concat(law.Tracked.Select(y => (y.Min + y.Max) / 2));
            (_samples, _registers) = ([.. rest.Zip(_window.Signals, (value, signal) => signal.ToWindow(value))], [.. _changes]);
            foreach ((int signal, double sample) in _samples.Index())
            {
                Array.ForEach(_window.RegistersOf(signal), register => _registers[register] = sample);
            }
        }

        public IEnumerable<double> Readings =>
            _samples.Zip(_window.Signals, (sample, signal) => signal.ToUser(sample)).Skip(_window.Inputs);

        public double Level(double[] setPoints)
        {
            double Error(double r, int output) => _samples[_window.Inputs + output] - _window.Signals[_window.Inputs + output].ToWindow(r);
            double[] x = [.. _changes, .. setPoints.Select(Error)];
            double Form(double[][] lower) => lower.Select((row, i) => row.Select((p, j) => (i == j ? 1 : 2) * p * x[i] * x[j]).Sum()).Sum();
            return _of.Proof.Grid.Around(_of.Proof.Grid.Project(_registers)).Sum(at => at.Weight * Form(_of.Proof.Knots[at.Knot].Lyapunov));
        }

        public void Apply(double[] u)
        {
            LocalPlant local = _of.Set.At(_of.Proof.Grid.Project(_registers));
            foreach ((int input, double value) in u.Index())
            {
                Push(input, _window.Signals[input].ToWindow(value));
            }

            var phi = Vector<double>.Build.Dense(_changes[.._window.Size]);
            for (int output = 0; output < _window.Outputs; output++)
            {
                double error = (_of.Random.Next(2) == 0 ? 1 : -1) * Math.Sqrt(phi * (local.Spreads[output] * phi));
                Push(_window.Inputs + output, _samples[_window.Inputs + output] + (local.Slopes.Row(output) * phi) + error);
            }
        }

        private void Push(int signal, double sample)
        {
            _window.Push(_changes, signal, sample - _samples[signal]);
            _window.Push(_registers, signal, _samples[signal] = sample);
        }
    }
}
