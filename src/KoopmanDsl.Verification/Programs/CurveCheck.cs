using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Verification.Programs;

/// <summary>Tells whether a routine computes a curve, for every argument x.</summary>
/// <remarks>
/// The routine may branch only on whether x has reached a point of the table, so it takes one path from each point to the next.
/// It is run once on each such path, and must give that segment's straight line.
/// </remarks>
internal sealed class CurveCheck(OutputCurve curve) : IArithmetic<Ratio>
{
    private readonly ExactArithmetic _exact = new();
    private int _reached;
    private bool _hasOtherBranches;

    private Ratio X => field ??= _exact.NewVariable();

    public bool IsComputedBy(LoopProgram program, Routine routine)
    {
        LoopMachine<Ratio> machine = new(program, this);
        return Enumerable.Range(0, curve.Readings.Count + 1).All(reached =>
        {
            (_reached, int i) = (reached, Math.Clamp(reached - 1, 0, curve.Readings.Count - 2));
            ExactPolynomial run = (Dyadic)curve.Readings[i + 1] - curve.Readings[i], rise = (Dyadic)curve.Values[i + 1] - curve.Values[i];
            Ratio line = new((curve.Values[i] * run) + ((X.Above - curve.Readings[i]) * rise), run);
            return machine.Run(routine, X)[0].Is(line) && !_hasOtherBranches;
        });
    }

    public Ratio Constant(double value) => _exact.Constant(value);

    public Ratio Apply(Operator op, Ratio x, Ratio y) => _exact.Apply(op, x, y);

    public Ratio Clamp(Ratio x, double low, double high) => _exact.NewVariable();

    public Ratio Floor(Ratio x) => _exact.NewVariable();

    public bool Holds(Condition condition, Ratio x, Ratio y)
    {
        int point = curve.Readings.TakeWhile(reading => !(x.Above.ConstantTerm <= reading)).Count();
        _hasOtherBranches |= condition != Condition.LessOrEqual || point == curve.Readings.Count
            || !x.Is(Constant(curve.Readings[point])) || !y.Is(X);
        return point < _reached;
    }
}
