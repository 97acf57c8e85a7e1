using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The plants over which a law is proven, ready to score other laws that keep a filter with one pole.</summary>
internal sealed class Testbed
{
    /// <param name="problem">The design, whose window has no filter.</param>
    /// <param name="known">The law of the quadratic cost.</param>
    /// <param name="pole">The filter's.</param>
    public Testbed(TrackingProblem problem, ProvenLaw known, double pole) =>
        (Problem, KnownLaw, Set, Pole) = (problem.For(problem.Filtered(pole)), known, known.Proof.Assumption(), pole);

    public TrackingProblem Problem { get; }

    public ProvenLaw KnownLaw { get; }

    public SlopeSet Set { get; }

    public double Pole { get; }

    /// <summary>Whether laws act on the signals as they are, so that a learned curve's slope is a factor in the loop's gain.</summary>
    public bool BypassesCurves { get; init; }

    /// <summary>A few points across the box, on which most of the search is made.</summary>
    public OperatingPoint[] Rough => field ??= Points(Problem.Spectrum, Grid(Set.Grid.Axes.Count == 1 ? 4 : 2));

    /// <summary>Where a law is judged in the end.</summary>
    public ScheduleGrid FineGrid => Set.Grid.Axes.Count == 1 ? Grid(16) : Set.Grid;

    public OperatingPoint[] Fine => field ??= Points(new(Problem.Increments, OptimiserThresholds.FineSpacing), FineGrid);

    /// <summary>The known law's [K, F], which has no gains on the filter.</summary>
    public Matrix<double> Known(double[] point)
    {
        Matrix<double> plain = KnownLaw.Schedule.Gains.At(point).Append(KnownLaw.Schedule.Feedforward.At(point));
        (ProcessWindow from, ProcessWindow to) = (KnownLaw.Law.Window, Problem.Window);
        IEnumerable<(int From, int To)> columns = Enumerable.Range(0, from.Signals.Count)
            .SelectMany(signal => from.RegistersOf(signal).Zip(to.RegistersOf(signal)))
            .Concat(Enumerable.Range(0, plain.ColumnCount - from.Registers).Select(i => (from.Registers + i, to.Registers + i)));
        Matrix<double> both = Linear.Zeros(plain.RowCount, plain.ColumnCount + to.Registers - from.Registers);
        foreach ((int source, int target) in columns)
        {
            plain.ColumnSpan(source).CopyTo(both.ColumnSpan(target));
        }

        return both;
    }

    private ScheduleGrid Grid(int cells) =>
        new([.. Set.Grid.Axes.Select(axis => axis with { Cells = cells, Step = axis.Step * axis.Cells / cells })]);

    private OperatingPoint[] Points(LoopSpectrum spectrum, ScheduleGrid grid) =>
    [
        .. from at in grid.Points
           let known = LocalLaw.Of(Known(at), Problem.Increments.States)
           from stretches in BypassesCurves ? CurveSlopes.At(Problem.Windows, grid, at) : [null]
           select new OperatingPoint(Problem, spectrum, Set, at, known) { Stretches = stretches },
    ];
}
