using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Verification.Programs;

/// <summary>What the formulas of a <see cref="SymbolicRun"/> come to, exactly, on every path on which one flag ends true.</summary>
/// <remarks>
/// It draws only conclusions that the flag forces, so a condition that is dropped, or is one of two alternatives, is not among them.
/// Whatever they leave open becomes a new variable, which equals nothing else.
/// </remarks>
internal sealed class CertifiedPath
{
    private readonly Dictionary<Value, bool> _facts = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Value, ExactPolynomial> _values = new(ReferenceEqualityComparer.Instance);
    private readonly List<(object Function, ExactPolynomial Argument, ExactPolynomial Result)> _calls = [];
    private int _variables;

    public CertifiedPath(Value flag)
    {
        // A choice may be decided only by a fact that is found after it, so all are gone through until none is new.
        _facts[flag] = true;
        for (int known = 0; known < _facts.Count;)
        {
            known = _facts.Count;
            _facts.ToList().ForEach(fact => Assume(fact.Key, fact.Value));
        }
    }

    /// <summary>A clamp to ± one of these only guards against overflow, far outside any certified range, and is passed over.</summary>
    public IReadOnlyList<double> NeverReached { get; init; } = [];

    /// <summary>The curve that a routine computes, or null.</summary>
    public Func<Routine, OutputCurve?> CurveOf { get; init; } = _ => null;

    /// <summary>Whether the flag is a constant false, or needs one.</summary>
    public bool IsImpossible => _facts.Any(fact => fact.Key is Truth constant && constant.Holds != fact.Value);

    /// <summary>The variables that stand for rounded values, among the formulas that have been asked for.</summary>
    public IEnumerable<ExactPolynomial> WholeNumbers => [.. _values.Where(known => known.Key is Floor).Select(known => known.Value)];

    public ExactPolynomial this[Value value] =>
        _values.TryGetValue(value, out ExactPolynomial? known) ? known : _values[value] = Exact(value);

    /// <summary>Whether the flag forces low ≤ value ≤ high.</summary>
    public bool Keeps(ExactPolynomial value, double low, double high)
    {
        Value[][] orders = [.. _facts.Where(fact => fact is { Value: true, Key: Test { Condition: Condition.LessOrEqual } })
            .Select(fact => ((Test)fact.Key).Operands)];
        return orders.Any(pair => pair[0] is Real bound && bound.Number == low && this[pair[1]].Is(value))
            && orders.Any(pair => pair[1] is Real bound && bound.Number == high && this[pair[0]].Is(value));
    }

    public ExactPolynomial Clamped(ExactPolynomial value, double low, double high) => Call((low, high), value);

    public ExactPolynomial Curved(OutputCurve? curve, ExactPolynomial value) => curve is null ? value : Call(curve, value);

    /// <summary>Null where the flag leaves it open.</summary>
    public bool? Decides(Value truth) => _facts.TryGetValue(truth, out bool fact) ? fact : truth switch
    {
        Truth constant => constant.Holds,
        Test { Condition: Condition.Not } not => !Decides(not.Operands[0]),
        Test { Condition: Condition.All } all =>
            all.Operands.Aggregate((bool?)true, (holds, operand) => holds & Decides(operand)) ?? Recalled(all),
        Test { Condition: Condition.Any } any => any.Operands.Aggregate((bool?)false, (holds, operand) => holds | Decides(operand)),
        Select select when Decides(select.Condition) is { } holds => Decides(holds ? select.Then : select.Otherwise),
        Test test => Recalled(test),
        _ => null,
    };

    /// <summary>Two readings of one test are two formulas, joined alike from the very same operands.</summary>
    private static bool IsSame(Value x, Value y) => ReferenceEquals(x, y) || (x, y) switch
    {
        (Real or Whole, _) => x == y,
        (Test a, Test b) => a.Condition == b.Condition && a.Operands.Length == b.Operands.Length
            && a.Operands.Zip(b.Operands).All(pair => IsSame(pair.First, pair.Second)),
        _ => false,
    };

    /// <summary>What is known of another reading of this test. A conjunction may be known to fail where none of its parts is.</summary>
    private bool? Recalled(Test test) => _facts.Where(fact => IsSame(fact.Key, test)).Select(fact => (bool?)fact.Value).FirstOrDefault();

    private void Assume(Value truth, bool holds)
    {
        _facts[truth] = holds;
        (Value, bool)[] consequences = truth switch
        {
            Test { Condition: Condition.Not } not => [(not.Operands[0], !holds)],
            Test { Condition: Condition.All } all when holds => [.. all.Operands.Select(operand => (operand, true))],
            Test { Condition: Condition.All } all when all.Operands.Where(x => Decides(x) != true).ToArray() is [var last] =>
                [(last, false)],
            Test { Condition: Condition.Any } any when !holds => [.. any.Operands.Select(operand => (operand, false))],
            Select select when Decides(select.Condition) is { } taken => [(taken ? select.Then : select.Otherwise, holds)],
            Select select when Decides(select.Then) == !holds => [(select.Condition, false)],
            Select select when Decides(select.Otherwise) == !holds => [(select.Condition, true)],
            _ => [],
        };
        foreach ((Value consequence, bool value) in consequences)
        {
            Assume(consequence, value);
        }
    }

    private ExactPolynomial Exact(Value value) => value switch
    {
        Real real => real.Number,
        Operation { Operator: Operator.Negate, Operands: [var x] } => 0 - this[x],
        Operation { Operator: Operator.Add, Operands: [var x, var y] } => this[x] + this[y],
        Operation { Operator: Operator.Subtract, Operands: [var x, var y] } => this[x] - this[y],
        Operation { Operator: Operator.Multiply, Operands: [var x, var y] } => this[x] * this[y],
        Select select when Decides(select.Condition) is { } holds => this[holds ? select.Then : select.Otherwise],
        Clamp clamp when clamp.Low == -clamp.High && NeverReached.Contains(clamp.High) => this[clamp.Operand],
        Clamp clamp => Clamped(this[clamp.Operand], clamp.Low, clamp.High),
        Lookup lookup when CurveOf(lookup.Routine) is { } curve => Curved(curve, this[lookup.Argument]),
        _ => Polynomial.Variable(_variables++),
    };

    /// <summary>A variable for a function's result: the same one for the same argument.</summary>
    private ExactPolynomial Call(object function, ExactPolynomial argument)
    {
        if (_calls.Find(call => call.Function.Equals(function) && call.Argument.Is(argument)).Result is not { } result)
        {
            _calls.Add((function, argument, result = Polynomial.Variable(_variables++)));
        }

        return result;
    }
}
