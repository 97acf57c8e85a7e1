using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>Applies the inputs and disturbances for a sample, and gives the newest outputs that a controller can then read.</summary>
internal delegate double[] Respond(double[] drivers);

/// <summary>A fitted plant of any family. A point has each input and disturbance, then each output.</summary>
/// <remarks>Points and slopes are in the plant's own units, in which the data span about ±1.</remarks>
internal interface IPlant
{
    /// <summary>The most that a step of Newton's method may move a signal.</summary>
    double LongestMove => double.PositiveInfinity;

    double ToUser(int signal, double value);

    /// <summary>How far each output moves in one sample, if every signal has stood at this point for ever.</summary>
    double[] Drift(double[] point);

    /// <summary>The plant after a long rest at a point. That point and the responses are in the user's units.</summary>
    Respond AtRest(double[] point);
}

/// <summary>The slopes and the points of rest of any plant.</summary>
internal static class Plants
{
    public static double[] ToUser(this IPlant plant, double[] point) => [.. point.Select((value, signal) => plant.ToUser(signal, value))];

    /// <summary>Of the drift: a row for each output, and a column for each of these signals.</summary>
    public static Matrix<double> Slopes(this IPlant plant, double[] point, int[] signals)
    {
        Vector<double> drift = CreateVector.Dense(plant.Drift(point));
        Vector<double> Slope(int signal) => (CreateVector.Dense(plant.Drift(Moved(point, [signal], [Nudge]))) - drift) / Nudge;
        return CreateMatrix.DenseOfColumnVectors(signals.Select(Slope));
    }

    /// <summary>A point of rest, stable or not, that differs from the guess only in the free signals. Null if none is found.</summary>
    public static double[]? RestNear(this IPlant plant, double[] guess, int[] free)
    {
        double[] point = guess;
        for (int step = 0; step < MostNewtonSteps && free.Length > 0 && point.All(value => Math.Abs(value) < FarthestRest); step++)
        {
            Vector<double> drift = CreateVector.Dense(plant.Drift(point));
            if (drift.L2Norm() < RestingDrift)
            {
                return point;
            }

            Matrix<double> slopes = plant.Slopes(point, free);
            if (!double.IsFinite(slopes.FrobeniusNorm()))
            {
                return null;
            }

            Vector<double> move = -slopes.PseudoInverse() * drift;
            point = Moved(point, free, move * Math.Min(1, plant.LongestMove / move.InfinityNorm()));
        }

        return null;
    }

    public static double[] Moved(double[] point, int[] signals, IList<double> move) =>
        [.. point.Select((value, signal) => Array.IndexOf(signals, signal) is >= 0 and int place ? value + move[place] : value)];
}
