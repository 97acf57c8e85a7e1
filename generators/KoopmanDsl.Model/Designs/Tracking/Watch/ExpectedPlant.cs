using System.Globalization;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What a running controller expects of one output, in the window's units.</summary>
/// <param name="Slopes">J(s): a polynomial for each entry of the window.</param>
/// <param name="Noise">The standard deviation of the model's error one step ahead, at worst over the range.</param>
/// <param name="Span">That of the log.</param>
internal sealed record ExpectedOutput(EquatableArray<Polynomial> Slopes, double Noise, double Span);

/// <summary>What a running controller holds its readings against. No proof rests on it.</summary>
/// <remarks>It is not stored, but follows from the stored proof and figures. So a design of any release has one.</remarks>
/// <param name="Outputs">One for each.</param>
/// <param name="Settling">The loop's settling time, in samples.</param>
/// <param name="InputNoise">An input's standard deviation at rest, as a share of its range.</param>
internal sealed record ExpectedPlant(EquatableArray<ExpectedOutput> Outputs, int Settling, double InputNoise)
{
    /// <summary>A term of a slope that is a smaller share of it comes from rounding.</summary>
    private const double Negligible = 1e-6;

    /// <summary>The settling time, as long as it takes to tell a fault from noise.</summary>
    public int Patience => Math.Max(Settling, WatchThresholds.ShortestSettling);

    /// <summary>For a law that comes with no proof: the outputs stay where they are, give or take their spans.</summary>
    public static ExpectedPlant Unknown(ProcessWindow window) => new(
        [.. Enumerable.Repeat(new ExpectedOutput([.. Enumerable.Repeat(Polynomial.Zero, window.Size)], 1, 2), window.Outputs)],
        WatchThresholds.ShortestSettling,
        1);

    /// <exception cref="FormatException">The proof or the figures are misshapen.</exception>
    public static ExpectedPlant Of(TrackingLaw law, Json proof, Json figures, double sampleTime)
    {
        Axis[] axes = [.. proof["axes"].AsArray(law.Schedule.Count).Zip(law.Schedule, (axis, s) => new Axis(
            Modest(axis["low"]) - s.Centre, Modest(axis["step"]), axis["cells"].AsInteger(1, byte.MaxValue)))];
        IReadOnlyList<Json> knots = proof["knots"].AsArray(axes.Aggregate(1, (count, axis) => count * (axis.Cells + 1)));
        (int Knot, Polynomial Weight)[] basis = Basis(axes);
        Json Of(Json array, int output) => array.AsArray(law.Window.Outputs)[output];
        Polynomial Slope(int output, int entry) => Tidied(
            Polynomial.Sum(basis.Select(at => Modest(Of(knots[at.Knot]["slopes"], output).AsArray(law.Window.Size)[entry]) * at.Weight)));
        ExpectedOutput Output(int output)
        {
            double span = 2 * Modest(Of(proof["spans"], output)), noise = knots.Max(knot => Modest(Of(knot["noise"], output)));
            Polynomial[] slopes = [.. Enumerable.Range(0, law.Window.Size).Select(entry => Slope(output, entry))];
            return new([.. slopes], Math.Max(noise, WatchThresholds.LeastNoise * span), span);
        }

        double settling = Math.Round(figures["settlingTime"].AsExtendedNumber() / sampleTime);
        return new(
            [.. Enumerable.Range(0, law.Window.Outputs).Select(Output)],
            settling < WatchThresholds.LongestSettling ? (int)Math.Max(settling, 1) : WatchThresholds.LongestSettling,
            figures["inputNoise"].AsExtendedNumber() is >= 0 and < 1 and var share ? share : 1);
    }

    /// <summary>A number in so many significant digits, so that the code in which it stands reads well.</summary>
    public static double Short(double value, int digits = 3) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>One comparison, and no library call, which counts on a small processor. The distance is printed twice.</summary>
    public static Value IsNear(Value distance, double reach) => (distance * distance).IsAtMost(Short(reach * reach));

    private static double Modest(Json json) => json.AsNumber() is >= -TrackingLaw.SampleLimit and <= TrackingLaw.SampleLimit and var number
        ? number
        : throw new FormatException("a number of the proof is too large");

    private static Polynomial Tidied(Polynomial slope)
    {
        double largest = slope.Terms.Select(term => Math.Abs(term.Coefficient)).DefaultIfEmpty().Max();
        return largest < 1 / (Negligible * Negligible)
            ? new(slope.Terms.Where(term => Math.Abs(term.Coefficient) > Negligible * largest)
                .Select(term => (term.Monomial, Short(term.Coefficient, digits: 7))))
            : throw new FormatException("the proof's grid is too fine for its slopes");
    }

    /// <summary>Lagrange's polynomials, of the degree that a design's slopes have: four in one variable, or two in each of two.</summary>
    private static (int Knot, Polynomial Weight)[] Basis(Axis[] axes)
    {
        (int Knot, Polynomial Weight)[] basis = [(0, Polynomial.Constant(1))];
        foreach ((Axis axis, int variable) in axes.Select((axis, variable) => (axis, variable)))
        {
            int degree = Math.Min(4 / axes.Length, axis.Cells);
            int[] nodes = [.. Enumerable.Range(0, degree + 1).Select(node => node * axis.Cells / degree)];
            Polynomial position = 1 / axis.Step * (Polynomial.Variable(variable) - Polynomial.Constant(axis.Low));
            Polynomial Weight(int node) => nodes.Where(other => other != node).Aggregate(
                Polynomial.Constant(1), (product, other) => 1.0 / (node - other) * product * (position - Polynomial.Constant(other)));
            basis = [.. from corner in basis
                        from node in nodes
                        select ((corner.Knot * (axis.Cells + 1)) + node, corner.Weight * Weight(node))];
        }

        return basis;
    }

    /// <summary>The knots along one variable of the law's polynomials.</summary>
    private sealed record Axis(double Low, double Step, int Cells);
}
