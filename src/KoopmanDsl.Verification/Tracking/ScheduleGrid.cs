namespace KoopmanDsl.Verification.Tracking;

/// <summary>Equal cells along one scheduling variable, which is the window entry in this register.</summary>
internal sealed record GridAxis(int Entry, double Low, double Step, int Cells)
{
    public double High => Low + (Cells * Step);

    public double Centre => (Low + High) / 2;

    /// <summary>The axis over about this range, in numbers that single precision holds exactly.</summary>
    public static GridAxis Over(int entry, double low, double high, int cells)
    {
        const double Unit = 1.0 / (1 << 14);
        return new(entry, Math.Round(low / Unit) * Unit, Math.Max(Math.Round((high - low) / cells / Unit), 2) * Unit, cells);
    }
}

/// <summary>The knots between which slopes and proofs are interpolated. With no axis there is one. The last axis runs fastest.</summary>
internal sealed record ScheduleGrid(IReadOnlyList<GridAxis> Axes)
{
    public int Knots => Axes.Aggregate(1, (count, axis) => count * (axis.Cells + 1));

    /// <summary>The same box, with a knot in the middle of every edge and cell too.</summary>
    public ScheduleGrid Halved => new([.. Axes.Select(axis => axis with { Step = axis.Step / 2, Cells = 2 * axis.Cells })]);

    public IEnumerable<double[]> Points => Enumerable.Range(0, Knots).Select(Point);

    /// <summary>How far apart in number two knots are that are neighbours along an axis.</summary>
    public int Stride(int axis) => Axes.Skip(axis + 1).Aggregate(1, (count, later) => count * (later.Cells + 1));

    public int Position(int knot, int axis) => knot / Stride(axis) % (Axes[axis].Cells + 1);

    public double[] Point(int knot) => [.. Axes.Select((axis, a) => axis.Low + (Position(knot, a) * axis.Step))];

    /// <summary>The variables of the law's polynomials at a point.</summary>
    public double[] Centred(double[] point) => [.. Axes.Select((axis, a) => point[a] - axis.Centre)];

    /// <summary>s at a window.</summary>
    public double[] Project(double[] window) => [.. Axes.Select(axis => window[axis.Entry])];

    /// <summary>The knots and weights of multilinear interpolation, at the point of the box that is nearest to this one.</summary>
    public (int Knot, double Weight)[] Around(double[] point)
    {
        (int Knot, double Weight)[] corners = [(0, 1)];
        foreach ((int a, GridAxis axis) in Axes.Index())
        {
            double at = Math.Clamp((point[a] - axis.Low) / axis.Step, 0, axis.Cells);
            int cell = Math.Min((int)at, axis.Cells - 1), stride = Stride(a);
            corners = [.. corners.SelectMany(corner => ((int, double)[])
                [
                    (corner.Knot + (cell * stride), corner.Weight * (cell + 1 - at)),
                    (corner.Knot + ((cell + 1) * stride), corner.Weight * (at - cell)),
                ])];
        }

        return [.. corners.Where(corner => corner.Weight > 0)];
    }
}
