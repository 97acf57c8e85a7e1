namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>Bounds that hold over a whole box of variables.</summary>
internal static class IntervalEvaluation
{
    /// <summary>For each result, an interval that holds all its values.</summary>
    public static Interval[] Enclose(this ExpressionGraph graph, IReadOnlyList<Interval> box)
    {
        Interval[] ranges = Ranges(graph, box);
        return [.. graph.Results.Select(result => ranges[result])];
    }

    /// <summary>An upper bound on the norm of the gradient. It is infinite where the function may jump or be undefined.</summary>
    public static double LipschitzBound(this ExpressionGraph graph, IReadOnlyList<Interval> box)
    {
        Interval[] ranges = Ranges(graph, box);
        if (graph.Nodes.Any(node => MayJump(node, ranges)) || graph.Results.Any(result => double.IsInfinity(ranges[result].Magnitude)))
        {
            return double.PositiveInfinity;
        }

        Interval squares = graph.Jacobian().Enclose(box).Aggregate(default(Interval), (sum, slope) => sum + slope.Square());
        return Interval.Around(Math.Sqrt(squares.High)).High;
    }

    private static Interval[] Ranges(ExpressionGraph graph, IReadOnlyList<Interval> box)
    {
        var ranges = new Interval[graph.Nodes.Count];
        for (int i = 0; i < ranges.Length; i++)
        {
            Node node = graph.Nodes[i];
            ranges[i] = node.Operator switch
            {
                Operator.Constant => new(node.Value, node.Value),
                Operator.Variable => box[node.A],
                Operator.Multiply when node.A == node.B => ranges[node.A].Square(),
                Operator.IfLess or Operator.IfLessOrEqual =>
                    Branch(node, ranges) is { } taken ? ranges[taken] : ranges[node.C].Hull(ranges[node.D]),
                _ => Range(node.Operator, ranges[node.A], ranges[node.B]),
            };
        }

        return ranges;
    }

    private static Interval Range(Operator op, Interval a, Interval b)
    {
        Interval Monotonic(Interval x) => x.AtCorners(b, (first, second) => Interpreter.Apply(op, first, second));
        Interval Wave(double crest)
        {
            Interval ends = Monotonic(a);
            return new(a.MayHit(crest + Math.PI, 2 * Math.PI) ? -1 : ends.Low, a.MayHit(crest, 2 * Math.PI) ? 1 : ends.High);
        }

        return op switch
        {
            Operator.Negate => -a,
            Operator.Abs => a.Abs(),
            Operator.Add => a + b,
            Operator.Subtract => a + -b,
            Operator.Multiply => a * b,
            Operator.Divide => a / b,
            Operator.Sin => Wave(Math.PI / 2),
            Operator.Cos => Wave(0),
            Operator.Tan when a.MayHit(Math.PI / 2, Math.PI) => Interval.Entire,
            Operator.Cosh => Monotonic(a.Abs()),
            Operator.Pow when a.Low < 0 => Interval.Entire,
            Operator.Atan2 when MeetsCut(a, b) => Interval.Around(-Math.PI, Math.PI),
            _ => Monotonic(a),
        };
    }

    private static int? Branch(Node node, Interval[] ranges) =>
        ranges[node.A].High < ranges[node.B].Low ? node.C : ranges[node.A].Low > ranges[node.B].High ? node.D : null;

    private static bool MeetsCut(Interval y, Interval x) => y.Contains(0) && x.Low <= 0;

    private static bool MayJump(Node node, Interval[] ranges) => node.Operator switch
    {
        Operator.IfLess or Operator.IfLessOrEqual => Branch(node, ranges) is null,
        Operator.Atan2 => MeetsCut(ranges[node.A], ranges[node.B]),
        _ => false,
    };
}
