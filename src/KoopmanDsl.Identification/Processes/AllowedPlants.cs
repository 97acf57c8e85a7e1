using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>The linear plants that a log cannot tell from its model.</summary>
internal static class AllowedPlants
{
    /// <summary>The model's slopes, and then slopes at the edge of what the data allow.</summary>
    /// <remarks>Each is the J of Δy⁺ = J·Δφ: a row for each output and a column for each entry, in the window's units.</remarks>
    /// <param name="lifting">The signals.</param>
    /// <param name="model">The model.</param>
    /// <param name="log">That which it was fitted to.</param>
    /// <param name="level">Where a nonlinear model is linearised, from 0 to 1 of the first output's range in the log.</param>
    public static IReadOnlyList<Matrix<double>> At(LiftingSpec lifting, ProcessModel model, ProcessLog log, double level = 0.5)
    {
        if (model.Compact is { } compact)
        {
            return Of(model.Window, compact);
        }

        var filtered = new FilteredLog(log, model.Window);
        var gradients = new ModelGradients(lifting.ForProcess(), filtered, model, lifting.Automatic ? model.AddedNoise() : 0);
        double[] features = MeanFeatures(gradients, filtered, level);
        int[] outputs = [.. Enumerable.Range(0, model.Window.Outputs)];
        Matrix<double> slopes = outputs.Select(output => gradients.Gradient(features, output)).ToArray().ToMatrix();
        return Around(slopes, [.. outputs.Select(output => Deviations * Deviations * gradients.Covariance(features, output))]);
    }

    /// <summary>Those of a compact model. An output with fewer plants than another goes through its own again.</summary>
    public static IReadOnlyList<Matrix<double>> Of(ProcessWindow window, IReadOnlyList<CompactResponse> responses)
    {
        double[][][] rows = [.. responses.Select(double[][] (response, output) =>
        {
            var form = new WindowForm(window, output, response.Best);
            return [form.Slopes, .. response.Plants.Skip(1).Select(plant => form.Near(plant))];
        })];
        return [.. Enumerable.Range(0, rows.Max(each => each.Length))
            .Select(k => rows.Select(each => each[k % each.Length]).ToArray().ToMatrix())];
    }

    /// <summary>The centre of a set of slopes, and both ends of its longest axes.</summary>
    /// <param name="slopes">J.</param>
    /// <param name="spreads">For each output, the W for which the error δ of its row has δᵀδ ⪯ W.</param>
    public static IReadOnlyList<Matrix<double>> Around(Matrix<double> slopes, Matrix<double>[] spreads)
    {
        double[][][] axes = [.. spreads.Select(Axes)];
        return [slopes, .. from axis in Enumerable.Range(0, Math.Min(slopes.ColumnCount, MostAxes))
                           from side in (int[])[1, -1]
                           select slopes + (side * axes.Select(ofOutput => ofOutput[axis]).ToArray().ToMatrix())];
    }

    /// <summary>The half axes of an ellipsoid, the longest first.</summary>
    private static double[][] Axes(Matrix<double> spread)
    {
        var eigen = spread.Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, spread.RowCount).Reverse()
            .Select(i => (Math.Sqrt(Math.Max(eigen.EigenValues[i].Real, 0)) * eigen.EigenVectors.Column(i)).ToArray())];
    }

    /// <summary>Over the fifth of the windows that are nearest a level.</summary>
    private static double[] MeanFeatures(ModelGradients gradients, FilteredLog log, double level)
    {
        double[] readings = log.Log.Columns[log.Window.Drivers], window = new double[log.Window.Size];
        double wanted = readings.Min() + (level * (readings.Max() - readings.Min()));
        int[] rows = ProcessFit.Rows(log.Log, log.Window, TrialRows);
        int[] nearest = [.. rows.OrderBy(row => Math.Abs(readings[row] - wanted)).Take((rows.Length / 5) + 1)];
        double[] mean = new double[gradients.Features(window).Length];
        foreach (int row in nearest)
        {
            log.Read(row, window);
            VectorOps.AddScaled(1.0 / nearest.Length, gradients.Features(window), mean);
        }

        return mean;
    }
}
