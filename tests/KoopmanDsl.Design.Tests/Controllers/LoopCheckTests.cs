using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Design.Tests;

/// <summary>The exact check of the program itself: a slip in lowering must not pass as a proven controller.</summary>
public class LoopCheckTests
{
    private static readonly LiftingDeclaration Lifting =
        new LiftingSpec([new("u", -1, 3, 0.5)], [new("y", -2, 2, 0.25)]) { Delay = 2 }.ToDeclaration();

    private static readonly ControlLaw Law = new(
        false,
        [[1], [0.5, 2], [0, 0.1, 3], [0.2, 0, 0, 4]],
        [new([(Monomial.Of(0), 0.3), (Monomial.Of(1, 3), -0.7), (Monomial.Of(2), 0.1)])],
        null);

    [Theory]
    [InlineData("gain", "command")]
    [InlineData("level", "region")]
    [InlineData("limit", "limits")]
    [InlineData("nominal", "region")]
    [InlineData("no shift", "region")]
    [InlineData("command not kept", "region")]
    [InlineData("applied not kept", "region")]
    [InlineData("always certified", "before its window is full")]
    public void A_program_that_is_not_the_proven_loop_is_rejected(string slip, string reason)
    {
        LoopProgram right = Law.Lower(Lifting, isGuaranteed: true);
        new RegulatorLoopCheck(Lifting, Law, right).Run();
        static Routine Without(Routine routine, Func<Statement, bool> isDropped) =>
            new(routine.Name, "", routine.Parameters, [.. routine.Body.Where(statement => !isDropped(statement))], [.. routine.Results]);
        LoopProgram Signals(Func<SignalDeclaration, SignalDeclaration> change) =>
            Law.Lower(Lifting with { System = Lifting.System.WithEachSignal(change) }, true);

        LoopProgram wrong = slip switch
        {
            "gain" => (Law with { Numerators = [Math.BitIncrement(1.0) * Law.Numerators[0]] }).Lower(Lifting, true),
            "level" => (Law with { Level = Law.Level.Scaled(Math.BitDecrement(1.0)) }).Lower(Lifting, true),
            "limit" => Signals(signal => signal with { Max = Math.BitIncrement(signal.Max) }),
            "nominal" => Signals(signal => signal with { Nominal = 0.25 }),
            "no shift" => right with { Step = Without(right.Step, statement => statement is Call { Results: [] }) },
            "command not kept" => right with
            {
                Step = Edited(right, s => s is Assign { Target: Variable { Name: "u_1" } } ? new Section() : s).Step,
            },
            "applied not kept" => right with { Applied = Without(right.Applied, _ => true) },
            _ => right with { IsCertified = new("IsCertified", "", [], [], new Truth(true)) },
        };

        Assert.Contains(reason, Assert.Throws<ProofException>(new RegulatorLoopCheck(Lifting, Law, wrong).Run).Message);
    }

    [Theory]
    [InlineData("faults certified", "certified after a step on a reading that fails")]
    [InlineData("outage never ends", "region")]
    [InlineData("watch moves the window", "watch can change its commands")]
    [InlineData("region or no alarm", "region")]
    [InlineData("level ignored", "a test of its region fails")]
    [InlineData("wider range", "does not watch the range of 'y'")]
    [InlineData("no valid range", "does not watch the range of 'y'")]
    [InlineData("other period", "region")]
    public void A_program_whose_handling_of_faults_is_wrong_is_rejected(string slip, string reason)
    {
        LiftingDeclaration With(Func<SignalDeclaration, SignalDeclaration> change, LiftingDeclaration of) =>
            of with { System = of.System with { Outputs = [change(of.Outputs[0])] } };
        LiftingDeclaration lifting = With(y => y with { Period = 6, ValidMin = -1 }, Lifting);
        LoopProgram right = Law.Lower(lifting, isGuaranteed: true);
        new RegulatorLoopCheck(lifting, Law, right).Run();
        LoopProgram Lowered(Func<SignalDeclaration, SignalDeclaration> change) => Law.Lower(With(change, lifting), true);
        LoopProgram Certified(Value result) => right with { IsCertified = new("IsCertified", "", [], right.IsCertified.Body, result) };
        Value[] tests = ((Test)right.IsCertified.Results[0]).Operands;
        Variable oldest = right.State[0].Variables[0];

        LoopProgram wrong = slip switch
        {
            "faults certified" =>
                Edited(right, s => s is Assign { Target: Variable { Name: "goodSamples" }, Value: Whole } ? new Section() : s),
            "outage never ends" =>
                Edited(right, s => s is Assign { Target: Variable { Name: "y_outage" }, Value: Whole } ? new Section() : s),
            "watch moves the window" =>
                Edited(right, s => s is Assign { Target: Variable { Name: "y_change" } } ? new Assign(oldest, 0.0) : s),
            "region or no alarm" => Certified(Test.All(tests[0], Test.Any(tests[^1], tests[1]))),
            "level ignored" => Certified(Test.All(tests[0], Test.Any(tests[1], new Truth(true)))),
            "wider range" => Lowered(y => y with { Max = Math.BitIncrement(y.Max) }),
            "no valid range" => Lowered(y => y with { ValidMin = null }),
            _ => Lowered(y => y with { Period = 6.5 }),
        };

        Assert.Contains(reason, Assert.Throws<ProofException>(new RegulatorLoopCheck(lifting, Law, wrong).Run).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_program_that_commands_before_it_takes_the_present_reading_or_forgets_its_command_is_rejected(int delay)
    {
        LiftingDeclaration lifting = Lifting with { Delay = delay, UsesPresentReading = true };
        int size = lifting.Layout.Size;
        Polynomial[] sample = [.. Enumerable.Range(0, (2 * size) + 1).Select(i => new Polynomial([(Monomial.Of(i), 1.0)]))];
        double[][] level = [.. Enumerable.Range(1, size).Select(length => Enumerable.Repeat(0.5, length).ToArray())];
        ControlLaw law = new(false, level, [sample[size - 1]], null) { Assumption = new([sample[^1]], [sample[size]], 0.1, 1) };
        LoopProgram right = law.Lower(lifting, isGuaranteed: true);
        new RegulatorLoopCheck(lifting, law, right).Run();
        IReadOnlyList<Statement> body = right.Step.Body;

        Routine late = new("Step", "", right.Step.Parameters, [body[1], body[0], .. body.Skip(2)], [.. right.Step.Results]);
        Routine forgetful = Edited(right, s => s is Assign { Target: Variable { Name: "u_latest" } } ? new Section() : s).Step;

        string Failure(Routine step) =>
            Assert.Throws<ProofException>(new RegulatorLoopCheck(lifting, law, right with { Step = step }).Run).Message;
        Assert.Contains("is not the law's", Failure(late));
        Assert.Contains("wrong sample", Failure(forgetful));
    }

    [Fact]
    public void Every_kind_of_design_has_one_designer() => Assert.Equal(DesignKinds.All, Designers.All.Select(designer => designer.Kind));

    /// <summary>Changes the statements of a step and a record, and of all that they call.</summary>
    private static LoopProgram Edited(LoopProgram program, Func<Statement, Statement> edit)
    {
        Routine Rewritten(Routine r) => new(r.Name, "", r.Parameters, [.. r.Body.Select(Changed)], [.. r.Results]);
        Statement Changed(Statement statement) => statement switch
        {
            Call call => call with { Routine = Rewritten(call.Routine) },
            If choice => new If(choice.Condition, [.. choice.Then.Select(Changed)], [.. choice.Otherwise?.Select(Changed) ?? []]),
            _ => edit(statement),
        };
        return program with { Step = Rewritten(program.Step), Record = Rewritten(program.Record) };
    }
}
