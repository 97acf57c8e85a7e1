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
            "command not kept" => right with { Step = Without(right.Step, statement => statement is Assign) },
            _ => right with { IsCertified = new("IsCertified", "", [], [], new Truth(true)) },
        };

        Assert.Contains(reason, Assert.Throws<ProofException>(new RegulatorLoopCheck(Lifting, Law, wrong).Run).Message);
    }

    [Fact]
    public void Every_kind_of_design_has_one_designer() => Assert.Equal(DesignKinds.All, Designers.All.Select(designer => designer.Kind));
}
