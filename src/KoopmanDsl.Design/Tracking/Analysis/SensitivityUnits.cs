using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Where a loop's sensitivity is taken: at the outputs that have set points, each in its span.</summary>
/// <remarks>
/// One set point that is held with the help of other readings is a single loop, which is opened at the inputs, each in its range.
/// With several, the peak there would tell how ill-conditioned the plant is, and not how near the loop is to instability.
/// </remarks>
/// <param name="IsAtInputs">Whether it is such a single loop.</param>
/// <param name="Units">Of each input or output. It is 0 for an output that is only read, whose loop stays closed.</param>
internal sealed record SensitivityUnits(bool IsAtInputs, double[] Units)
{
    /// <param name="window">The window.</param>
    /// <param name="ranges">The inputs', in the user's units.</param>
    /// <param name="spans">The outputs', in the window's.</param>
    /// <param name="tracked">The outputs that have a set point.</param>
    public static SensitivityUnits Of(ProcessWindow window, IEnumerable<double> ranges, double[] spans, IReadOnlyList<int> tracked) =>
        tracked.Count == 1 && window.Outputs > 1
            ? new(true, [.. ranges.Select((range, i) => range / window.Signals[i].Scale)])
            : new(false, [.. spans.Select((span, output) => tracked.Contains(output) ? span : 0)]);

    /// <summary>The factor on a row, which undoes that on its column.</summary>
    public double Weight(int row) => Units[row] > 0 ? 1 / Units[row] : 0;

    /// <summary>The largest singular values of S and of I − S.</summary>
    public (double Sensitivity, double Complementary) Peaks(LoopPoint point)
    {
        ComplexMatrix s = Rows(IsAtInputs ? point.FromLoad : point.FromSensor).Scaled((i, j) => Units[j] * Weight(i));
        double sensitivity = s.Gain();
        for (int i = 0; i < Units.Length; i++)
        {
            s[i, i] -= Math.Sign(Units[i]);
        }

        return (sensitivity, s.Gain());
    }

    /// <summary>Those rows of a response to v = [Δu; Δy] at which the sensitivity is taken.</summary>
    public ComplexMatrix Rows(ComplexMatrix v) => v.Block(IsAtInputs ? 0 : v.Rows - Units.Length, Units.Length, 0, v.Columns);
}
