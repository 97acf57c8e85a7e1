using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>What no function of the design's window explains, in the user's units. A bound must allow it at the operating point.</summary>
/// <param name="Residuals">What is left at the half of the windows that are nearest the operating point.</param>
/// <param name="Offsets">How far the outputs move from rest at the operating point, at the start of the data and at their end.</param>
internal sealed record Disturbances(IReadOnlyList<double[]> Residuals, IReadOnlyList<double[]> Offsets);

/// <summary>Takes what no rival explains for noise or a disturbance, whatever was declared.</summary>
internal static class NoiseCheck
{
    private const int MostNeighbours = 1000;

    public static Disturbances Unexplained(RivalSearch rivals)
    {
        Rival rival = rivals.OnTheWindow;
        double[] InUserUnits(double[] outputs) => [.. outputs.Zip(rivals.History.Scales[rivals.History.Inputs..], (a, b) => a * b)];
        return new([.. Quiet(rivals, rival).Select(InUserUnits)], [InUserUnits(rival.Offset(-1)), InUserUnits(rival.Offset(1))]);
    }

    /// <summary>A rival's residuals near the operating point, where its own error is least, in the order of the log.</summary>
    /// <remarks>They are scaled up by what the fit has absorbed of them.</remarks>
    public static double[][] Quiet(RivalSearch rivals, Rival rival)
    {
        double absorbed = Math.Sqrt(1 - ((double)rival.Terms.Length / rivals.Logged.Length));
        return
        [
            .. rivals.Nearest[..(rivals.Nearest.Length / 2)].Order()
                .Select(row => rival.Residual(rivals.Logged[row]).Select(value => value / absorbed).ToArray()),
        ];
    }

    /// <summary>Tests data that are declared exact. It returns a warning where they are too few to tell noise from curvature.</summary>
    /// <remarks>Curvature that no rival has shrinks in a fit to fewer windows, and is alike at neighbouring ones. Noise is not.</remarks>
    /// <exception cref="KoopmanException">They hold noise.</exception>
    public static Warning? RequireNone(RivalSearch rivals)
    {
        (Rival best, History history) = (rivals.Ranked[0], rivals.History);
        (Rival everywhere, Rival nearby) = (rivals.Refit(best, rivals.Nearest), rivals.Nearby);
        string found = string.Join(
            "; ",
            from output in Enumerable.Range(0, history.Outputs)
            where nearby.Errors[output] > Math.Max(LastDigit, NoiseRemains * everywhere.Errors[output]) && !IsSmooth(rivals, best, output)
            let signal = history.Inputs + output
            let largest = rivals.Logged.Max(memory => Math.Abs(best.Residual(memory)[output]))
            select Invariant($"{everywhere.Errors[output] * history.Scales[signal]:G2} RMS, ")
                + Invariant($"and up to {largest * history.Scales[signal]:G2}, in '{history.Signals[signal].Name}'"));

        // While each higher degree still predicts far better, the next might explain the rest.
        bool isStillFalling = best.Degree > 1 && rivals.Ranked.All(r => r.Degree == best.Degree || r.Error > FarBetter * best.Error);
        return found.Length == 0 ? null
            : isStillFalling ? new(
                WarningKind.ShortLog,
                $"The data are declared exact, but are too few to show it. What no model explains ({found}) may be curvature, or noise "
                + "that would keep the loop from converging. Record more, or leave Noise unset.")
            : throw new KoopmanException(
                Fault.NoiseInExactData,
                $"The data are declared exact, but hold noise or a disturbance that no model explains: {found}. "
                + "The loop would not converge as an exact certificate promises. Declare the sensor's Noise, or leave Noise unset."
                + (rivals.Memory.TimeConstants.Length == 0
                    ? " In episodes this short, a state that the window misses looks the same: if the data are exact, raise Delay."
                    : ""));
    }

    /// <summary>The error for a plant that does not rest at the operating point, or null where that is not beyond doubt.</summary>
    public static KoopmanException? Offset(RivalSearch rivals)
    {
        (Rival best, Rival nearby, History history) = (rivals.Ranked[0], rivals.Nearby, rivals.History);
        static bool IsBeyondDoubt((double Everywhere, double Nearby, double Error) offset) =>
            Math.Abs(offset.Nearby) > LastDigit + (OffsetDeviations * offset.Error)
            && Math.Abs((offset.Everywhere / offset.Nearby) - 1) < OffsetAgreement;
        if (!best.Offset().Zip(nearby.Offset(), nearby.Errors).Any(IsBeyondDoubt))
        {
            return null;
        }

        string Value(double value, int signal) => Invariant($"{history.Signals[signal].Name} = {history.ToUser(signal, value):G5}");
        string Sentence(string opening, int[] free) => best.RestNear(new double[history.Signals.Count], free) is { } rest
            ? $"{opening} {string.Join(", ", free.Select(signal => Value(rest[signal], signal)))}. "
            : "";
        return new(
            Fault.NotAnEquilibrium,
            "The plant in the data does not rest at the operating point, and a regulator leaves an offset. "
            + Sentence("Under the nominal input it rests at", [.. Enumerable.Range(history.Inputs, history.Outputs)])
            + Sentence("The nominal output is held by", [.. Enumerable.Range(0, history.Inputs)])
            + $"Set the Nominal values to a rest point, or use {DesignKinds.ProcessDesign}, which needs none."
            + (Enumerable.Range(0, history.Inputs).Any(input => Levels.Of(history, input) == 2)
                ? " An input was logged at two levels only, and an actuator that is curved between them looks the same: use many levels."
                : ""));
    }

    /// <summary>Whether the residual is correlated between each window and the nearest one from another part of the log.</summary>
    private static bool IsSmooth(RivalSearch rivals, Rival rival, int output)
    {
        (int Row, double[] Window, double Residual)[] points =
        [
            .. rivals.Nearest.Take(MostNeighbours).Select(row => (row, rivals.Windows[row], rival.Residual(rivals.Logged[row])[output])),
        ];
        int apart = Math.Min(10, points.Length / 4);
        double product = points.Sum(point => point.Residual * points
            .Where(other => Math.Abs(other.Row - point.Row) > apart)
            .MinBy(other => VectorOps.SquaredNorm(other.Window) - (2 * VectorOps.Dot(other.Window, point.Window))).Residual);
        return product > (SmoothCorrelation + (2 / Math.Sqrt(points.Length))) * points.Sum(point => point.Residual * point.Residual);
    }
}
