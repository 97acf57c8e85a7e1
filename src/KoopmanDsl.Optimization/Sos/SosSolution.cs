using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Optimization.Sos;

/// <summary>A solver's answer to an SOS program, read back by name. It is a claim until the exact check has passed it.</summary>
internal sealed class SosSolution(SosProgram program, SdpProblem problem, SdpSolution answer, double margin)
{
    public SdpProblem Problem => problem;

    public SdpStatus Status => answer.Status;

    public bool IsOptimal => Status is SdpStatus.Optimal or SdpStatus.NearOptimal;

    /// <summary>Whether there is a point worth checking. A stalled solver may still have reached a feasible one.</summary>
    public bool HasPoint => Status is not (SdpStatus.PrimalInfeasible or SdpStatus.DualInfeasible)
        && answer.X.Length == problem.Cost.Length && answer.X.All(double.IsFinite);

    /// <summary>The maximised objective.</summary>
    public double Objective => -answer.Objective;

    /// <summary>The dual's bound on the objective from above, which holds when <see cref="IsOptimal"/>.</summary>
    public double UpperBound => -answer.DualObjective;

    public static SosSolution Solve(
        SosProgram program,
        SosArguments arguments,
        ISdpSolver solver,
        SdpSettings settings,
        double margin,
        CancellationToken cancellation = default)
    {
        SdpProblem problem = GramLowering.Lower(program, arguments, margin);
        return new(program, problem, solver.Solve(problem, settings, cancellation), margin);
    }

    public double Scalar(string name) => Values(name).Single().Value;

    public Polynomial[][] Polynomials(string name) =>
    [
        .. Values(name).GroupBy(value => value.Slot.Row).Select(row =>
            row.GroupBy(value => value.Slot.Column)
                .Select(entry => new Polynomial(entry.Select(v => (v.Slot.Monomial, v.Value)))).ToArray()),
    ];

    public double[,] Symmetric(string name)
    {
        (Slot Slot, double Value)[] values = [.. Values(name)];
        int order = values[^1].Slot.Row + 1;
        double[,] matrix = new double[order, order];
        foreach ((Slot slot, double value) in values)
        {
            matrix[slot.Row, slot.Column] = matrix[slot.Column, slot.Row] = value;
        }

        return matrix;
    }

    /// <summary>The Gram matrix of a constraint, with that of its multiplier where it has one.</summary>
    public SosWitness Witness(string constraint)
    {
        GramMatrix gram = Gram(constraint)
            ?? throw new ArgumentException($"The program has no constraint '{constraint}'.", nameof(constraint));
        GramMatrix? multiplier = Gram(ProgramBuilder.MultiplierOf(constraint));
        return new(gram, multiplier is null ? null : multiplier with { Basis = OneDegreeLower(gram.Basis) });
    }

    private static BasisElement[] OneDegreeLower(IReadOnlyList<BasisElement> basis) =>
        [.. basis.GroupBy(element => element.Row)
            .SelectMany(row => row.Where(element => element.Monomial.Degree < row.Last().Monomial.Degree))];

    private GramMatrix? Gram(string name)
    {
        int block = program.Constraints.ToList().FindIndex(constraint => constraint.Name == name);
        if (block < 0)
        {
            return null;
        }

        SosConstraint constraint = program.Constraints[block];
        double[][] lower = [.. constraint.Basis.Select((_, row) => new double[row + 1])];
        foreach (SdpEntry entry in problem.Entries.Where(entry => entry.Block == block))
        {
            lower[entry.Column][entry.Row] += entry.Value * (entry.Matrix == 0 ? -1 : answer.X[entry.Matrix - 1]);
        }

        for (int i = 0; constraint.IsStrict && i < lower.Length; i++)
        {
            lower[i][i] += margin;
        }

        return new(constraint.Basis, lower);
    }

    private IEnumerable<(Slot Slot, double Value)> Values(string name)
    {
        int first = program.Unknowns.TakeWhile(matrix => matrix.Name != name).Sum(matrix => matrix.Slots.Count);
        return program.Unknowns.First(matrix => matrix.Name == name).Slots.Select((slot, index) => (slot, answer.X[first + index]));
    }
}
