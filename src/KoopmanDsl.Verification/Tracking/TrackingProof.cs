using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>The assumption and the Lyapunov function at one knot. A symmetric matrix is given by the rows of its lower triangle.</summary>
/// <param name="Slopes">J: for each output, a weight on each entry of the window.</param>
/// <param name="Spreads">Wᵢ for each output, over the window.</param>
/// <param name="Multipliers">τᵢ.</param>
/// <param name="Noise">Each output's RMS residual. The check has no use for it.</param>
/// <param name="Lyapunov">P, over the law's x without the disturbances' registers, which die away by themselves.</param>
/// <param name="Ceiling">U, which lies above P wherever s can be one sample later.</param>
internal sealed record ProofKnot(
    double[][] Slopes, double[][][] Spreads, double[] Multipliers, double[] Noise, double[][] Lyapunov, double[][] Ceiling);

/// <summary>
/// The evidence that V = xᵀP(s)x falls by λ² each sample, for every slope in the set. All is multilinear between the knots.
/// </summary>
/// <param name="Grid">The knots' places.</param>
/// <param name="Scales">Those of the window's signals, in which the slopes are stated.</param>
/// <param name="Spans">Half of each output's span in the log, in the window's units. The check has no use for them.</param>
/// <param name="Reach">The share of a cell that s may cross in one sample.</param>
/// <param name="DecayRate">λ.</param>
/// <param name="Knots">In the grid's order.</param>
internal sealed partial record TrackingProof(
    ScheduleGrid Grid, double[] Scales, double[] Spans, double Reach, double DecayRate, IReadOnlyList<ProofKnot> Knots)
    : Proof(DecayRate)
{
    public const int MostCells = 32;

    /// <exception cref="FormatException">A size does not fit the law.</exception>
    public static TrackingProof FromJson(Json json, TrackingLaw law)
    {
        (int size, int outputs) = (law.Window.Size, law.Window.Outputs);
        int states = law.States + law.Spare.Count
            - Enumerable.Range(law.Window.Inputs, law.Window.Disturbances).Sum(d => law.Window.RegistersOf(d).Length);
        var grid = new ScheduleGrid([.. json["axes"].AsArray(law.Schedule.Count).Select(axis => new GridAxis(
            axis["entry"].AsInteger(0, size - 1),
            axis["low"].AsNumber(),
            axis["step"].AsNumber(),
            axis["cells"].AsInteger(1, MostCells)))]);
        static double[][] Triangle(Json rows, int order) => [.. rows.AsArray(order).Select((row, i) => row.AsNumbers(i + 1))];
        return new(
            grid,
            json["scales"].AsNumbers(law.Window.Signals.Count),
            json["spans"].AsNumbers(outputs),
            json["reach"].AsNumber(),
            json["decayRate"].AsNumber(),
            [.. json["knots"].AsArray(grid.Knots).Select(knot => new ProofKnot(
                [.. knot["slopes"].AsArray(outputs).Select(row => row.AsNumbers(size))],
                [.. knot["spreads"].AsArray(outputs).Select(spread => Triangle(spread, size))],
                knot["multipliers"].AsNumbers(outputs),
                knot["noise"].AsNumbers(outputs),
                Triangle(knot["lyapunov"], states),
                Triangle(knot["ceiling"], states)))]);
    }

    public override Json ToJson() => Json.Object(
        ("axes", Json.Array(Grid.Axes.Select(a => Json.Object(("entry", a.Entry), ("low", a.Low), ("step", a.Step), ("cells", a.Cells))))),
        ("scales", Json.Array(Scales)),
        ("spans", Json.Array(Spans)),
        ("reach", Reach),
        ("decayRate", DecayRate),
        ("knots", Json.Array(Knots.Select(knot => Json.Object(
            ("slopes", Rows(knot.Slopes)),
            ("spreads", Json.Array(knot.Spreads.Select(Rows))),
            ("multipliers", Json.Array(knot.Multipliers)),
            ("noise", Json.Array(knot.Noise)),
            ("lyapunov", Rows(knot.Lyapunov)),
            ("ceiling", Rows(knot.Ceiling)))))));

    private static Json Rows(double[][] rows) => Json.Array(rows.Select(row => Json.Array(row)));
}
