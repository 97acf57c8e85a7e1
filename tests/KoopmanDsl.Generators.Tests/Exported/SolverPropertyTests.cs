using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Holds the lowered solver to the conditions of optimality, on random programs, from one sample's answer to the next.</summary>
public class SolverPropertyTests
{
    public enum Kind
    {
        Plain,

        /// <summary>Rows are repeated, reversed, summed and zero.</summary>
        Degenerate,

        /// <summary>The same, with bounds that no unknowns can keep.</summary>
        Infeasible,

        /// <summary>The rows' lengths differ a millionfold.</summary>
        BadlyScaled,
    }

    public static IEnumerable<object[]> Cases =>
        from kind in Enum.GetValues<Kind>() from single in new[] { false, true } select new object[] { kind, single };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_answer_is_optimal(Kind kind, bool isSingle)
    {
        Random random = new((int)kind);
        int active = 0;
        for (int trial = 0; trial < 25; trial++)
        {
            SoftProgram program = Draw(random, kind);
            Rig rig = new(program, isSingle);
            for (int sample = 0; sample < 6; sample++)
            {
                double[] free = Free(random, program, kind);
                (double[] z, double[] multipliers) = rig.Solve(free);
                AssertOptimal(program, free, z, multipliers, isSingle ? 3e-6 : 1e-13);
                active += multipliers.Count(multiplier => multiplier != 0);
            }
        }

        Assert.True(active > 300, $"Only {active} rows were active.");
    }

    [Fact]
    public void One_row_has_its_closed_form()
    {
        (double[] z, _) = new Rig(new([[3, 4]], [0.5], [-1], [1]), isSingle: false).Solve([6.1]);
        Plain.AssertClose([-3 * 5.1 / 25.5, -4 * 5.1 / 25.5], z, 1e-14);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_wild_sample_leaves_no_trace(bool isSingle)
    {
        Random random = new(7);
        for (int trial = 0; trial < 20; trial++)
        {
            SoftProgram program = Draw(random, Kind.Infeasible);
            Rig rig = new(program, isSingle);
            Assert.All(rig.Solve([.. Free(random, program, Kind.Infeasible).Select(d => 1e9 * d)]).Z, z => Assert.True(double.IsFinite(z)));
            Assert.All(rig.Solve(new double[program.Rows.Length]).Z, z => Assert.Equal(0, z));
        }
    }

    [Fact]
    public void A_solver_that_is_stopped_early_gains_in_every_sample_until_it_is_optimal()
    {
        Random random = new(8);
        for (int trial = 0; trial < 20; trial++)
        {
            SoftProgram program = Draw(random, Kind.Infeasible);
            (Rig rig, double[] free, double before) =
                (new(program, isSingle: false, iterations: 2), Free(random, program, Kind.Infeasible), 0);
            for (int sample = 0; sample < 2 * program.Iterations; sample++)
            {
                (double[] z, double[] multipliers) = rig.Solve(free);
                double Worth(double l, int i) =>
                    l * ((2 * (free[i] - (l > 0 ? program.High : program.Low)[i])) - (program.Softness[i] * l));
                double dual = multipliers.Select(Worth).Sum() - z.Sum(x => x * x);
                Assert.True(dual >= before * (1 - 1e-9), $"The dual cost fell from {before} to {dual}.");
                before = dual;
            }

            (double[] last, double[] forces) = rig.Solve(free);
            AssertOptimal(program, free, last, forces, 1e-13);
        }
    }

    /// <summary>
    /// z = −Σλ·row; a row with no multiplier is within its bounds; and any other passes the bound on its side by softness × λ.
    /// </summary>
    private static void AssertOptimal(SoftProgram program, double[] free, double[] z, double[] multipliers, double rounding)
    {
        double[] sizes = [.. z.Select((_, j) => program.Rows.Zip(multipliers, (row, l) => Math.Abs(row[j] * l)).Sum())];
        Assert.All(z.Index(), x => Assert.Equal(
            -program.Rows.Zip(multipliers, (row, l) => row[x.Index] * l).Sum(), x.Item, rounding * sizes[x.Index]));
        foreach ((int i, double[] row) in program.Rows.Index())
        {
            double value = free[i] + row.Zip(z, (a, x) => a * x).Sum();
            double error = rounding * (1 + Math.Abs(free[i]) + row.Zip(sizes, (a, size) => Math.Abs(a) * size).Sum());
            if (multipliers[i] == 0)
            {
                Assert.InRange(value, program.Low[i] - SoftProgram.Tolerance - error, program.High[i] + SoftProgram.Tolerance + error);
                continue;
            }

            Assert.Equal((multipliers[i] > 0 ? program.High : program.Low)[i] + (program.Softness[i] * multipliers[i]), value, error);
        }
    }

    private static SoftProgram Draw(Random random, Kind kind)
    {
        (int unknowns, int count) = (random.Next(1, 13), random.Next(4, 31));
        List<double[]> rows = [];
        while (rows.Count < count)
        {
            double scale = kind == Kind.BadlyScaled ? Math.Pow(10, (6 * random.NextDouble()) - 3) : 1;
            double[] Earlier() => rows[random.Next(rows.Count)];
            rows.Add((kind is Kind.Degenerate or Kind.Infeasible && rows.Count > 0 ? random.Next(8) : -1) switch
            {
                0 => Earlier(),
                1 => [.. Earlier().Select(a => -a)],
                2 => [.. Earlier().Zip(Earlier(), (a, b) => (double)(float)(a + b))],
                3 => new double[unknowns],
                _ => [.. random.Draw(unknowns, scale).Select(a => (double)(float)a)],
            });
        }

        double Softness(double[] row) =>
            (float)(SoftProgram.LeastSoftness * Math.Pow(10, random.Next(3)) * Math.Max(row.Sum(a => a * a), 1e-6));
        return new(
            [.. rows], [.. rows.Select(Softness)], [.. rows.Select(_ => random.Next(4) == 0 ? -1e12 : -1)], [.. rows.Select(_ => 1.0)]);
    }

    /// <summary>Unless the program is to be infeasible, some z keeps every bound, and many of them only just.</summary>
    private static double[] Free(Random random, SoftProgram program, Kind kind)
    {
        double[] z = random.Draw(program.Unknowns, 3);
        double Left() =>
            kind == Kind.Infeasible ? random.Draw(1, 5)[0] : kind == Kind.Degenerate ? random.Next(-1, 2) : random.Draw(1, 1)[0];
        return [.. program.Rows.Select(row => (double)(float)(Left() - row.Zip(z, (a, x) => a * x).Sum()))];
    }

    private sealed class Rig
    {
        private readonly LoopMachine<double> _machine;
        private readonly Routine _run;
        private readonly int _unknowns;

        public Rig(SoftProgram program, bool isSingle, int? iterations = null)
        {
            TableList tables = new();
            ActiveSetSolver solver = new([program], 0, tables) { Iterations = iterations ?? program.Iterations };
            Variable Kept(string name) => solver.Groups.SelectMany(group => group.Variables).Single(variable => variable.Name == name);
            (int rows, _unknowns) = (program.Rows.Length, program.Unknowns);
            Variable free = new("free", Length: rows), byRow = new("byRow", Length: rows);
            _run = new(
                "Run",
                "",
                [free],
                [
                    new Copy(free, 0, solver.Free, 0, rows),
                    new Call(solver.Lower(), []),
                    For.Over("i", 0, rows, i => [new Assign(byRow[i], 0.0)]),
                    For.Over("i", 0, Kept("activeCount"), i => [new Assign(byRow[Kept("activeRows")[i]], Kept("multipliers")[i])]),
                ],
                [.. Enumerable.Range(0, _unknowns).Select(j => solver.Unknowns[j]), .. Enumerable.Range(0, rows).Select(i => byRow[i])]);
            _machine = new(
                new(null, solver.Groups, tables.Tables, _run, _run, _run, _run, _run), isSingle ? new Scans.Floats() : new FloatingPoint());
        }

        public (double[] Z, double[] Multipliers) Solve(double[] free) =>
            _machine.Run(_run, free) is var results ? (results[.._unknowns], results[_unknowns..]) : default;
    }
}
