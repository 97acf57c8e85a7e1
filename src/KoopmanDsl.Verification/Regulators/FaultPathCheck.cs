using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Expressions;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>Shows that a regulator's program is certified on the healthy path alone, and that its alarms can only withhold that.</summary>
/// <remarks>
/// On the healthy path every test of a real number holds. Each is made to fail in turn, with no numbers at all, and the program must
/// then not be certified until that sample has left the window. So it does not matter what the screen of readings puts there.
/// </remarks>
internal sealed class FaultPathCheck : IArithmetic<bool>
{
    private readonly LiftingDeclaration _lifting;
    private readonly LoopProgram _program;
    private readonly LoopMachine<bool> _machine;
    private readonly IReadOnlyList<Routine> _routines;

    // How many tests pass before one fails. Below 0, none is left to fail.
    private int _passes = -1;

    public FaultPathCheck(LiftingDeclaration lifting, LoopProgram program)
    {
        (_lifting, _program, _routines) = (lifting, program, Routine.Closure(program.Entries));
        HashSet<string> formulas = [AssumptionWatch.RoutineName, .. lifting.Observables.Select((_, i) => DictionaryEntries.RoutineName(i))];
        bool IsPassedOver(Routine routine) => IsWatch(routine) || IsScreen(routine) || formulas.Contains(routine.Name);
        _machine = new(program, this, routine => IsPassedOver(routine) ? _ => false : null);
    }

    /// <summary>Sets every count that the screen of readings keeps as high as it can go.</summary>
    public Routine Outage => new("Outage", "", [], [.. WrittenBy(_routines.Where(IsScreen)).Except(WrittenBy(_routines.Where(IsWatch)))
        .Where(count => count.Sort == Sort.Whole).Select(count => new Assign(count, int.MaxValue))]);

    public static bool IsWatch(Routine routine) => routine.Name.StartsWith(OutputWatch.RoutineName, StringComparison.Ordinal);

    public void Run()
    {
        RequireHarmlessWatch();
        RequireEachTest(_program.IsCertified, first: 0, "the program is certified though a test of its region fails");
        RequireEachTest(_program.Step, first: 0, "the program is certified after a step on a reading that fails a test");

        // A window of states holds no inputs, so the tests of those are left out: whether each is finite, and its two bounds.
        int inputTests = _lifting.IsState ? 3 * _lifting.Inputs.Count : 0;
        RequireEachTest(_program.Record, inputTests, "the program is certified after recording a value that fails a test");
    }

    public bool Constant(double value) => false;

    public bool Apply(Operator op, bool x, bool y) => false;

    public bool Clamp(bool x, double low, double high) => false;

    public bool Floor(bool x) => false;

    // In the region the law is a number, since its denominator is proven positive.
    public bool Holds(Condition condition, bool x, bool y) => condition == Condition.Number || _passes < 0 || _passes-- > 0;

    private static bool IsScreen(Routine routine) => routine.Name.StartsWith(ReadingScreen.RoutineName, StringComparison.Ordinal);

    private static IEnumerable<Statement> StatementsOf(Routine routine) => routine.Body.SelectMany(statement => statement.Descendants());

    private static HashSet<Variable> WrittenBy(IEnumerable<Routine> routines) =>
    [
        .. Routine.Closure(routines).SelectMany(StatementsOf).OfType<Assign>()
            .Select(assign => assign.Target as Variable ?? ((Element)assign.Target).Array).Where(target => target.Place == Place.State),
    ];

    /// <summary>All that a routine and its callees read on the healthy path, outside the watch.</summary>
    private static IEnumerable<Value> ReadBy(Routine routine) => IsWatch(routine) || IsScreen(routine) ? [] :
    [
        .. StatementsOf(routine).SelectMany(statement => statement is Assign { Target: Variable } set ? [set.Value] : statement.Values),
        .. StatementsOf(routine).OfType<Call>().SelectMany(call => ReadBy(call.Routine).Concat(call.Routine.Results)),
    ];

    private void RequireHarmlessWatch()
    {
        HashSet<Variable> alarms = WrittenBy(_routines.Where(IsWatch));
        bool IsAlarm(Value value) => value.Descendants().OfType<Variable>().Any(alarms.Contains);
        Routine[] entries = [_program.Step, _program.Record, _program.Applied, _program.IsCertified];
        Require(!entries.SelectMany(ReadBy).Concat(_program.Step.Results).Any(IsAlarm), "the program's watch can change its commands");

        // An alarm is a condition of its own, so whatever its value, the others must hold too.
        IEnumerable<Value> conditions = _program.IsCertified.Results[0] is Test { Condition: Condition.All } all
            ? all.Operands
            : _program.IsCertified.Results;
        Require(
            conditions.Where(IsAlarm).All(condition => condition.Descendants().OfType<Variable>().All(alarms.Contains)),
            "the program's watch can make it certified");
    }

    private void RequireEachTest(Routine entry, int first, string failure)
    {
        for (int test = first; ; test++)
        {
            _machine.Reset();
            for (int sample = 0; sample <= _lifting.Delay; sample++)
            {
                Run(_program.Step);
            }

            _passes = test;
            bool isCertified = false;
            if (entry == _program.IsCertified)
            {
                isCertified = _machine.Holds(entry);
            }
            else
            {
                Run(entry);
            }

            (bool hasFailed, _passes) = (_passes < 0, -1);
            if (!hasFailed)
            {
                return;
            }

            for (int age = 0; entry != _program.IsCertified && age < _lifting.Delay; age++)
            {
                isCertified |= _machine.Holds(_program.IsCertified);
                Run(_program.Step);
            }

            Require(!isCertified, failure);
        }
    }

    private void Run(Routine entry) => _machine.Run(entry, new bool[entry.Parameters.Count]);
}
