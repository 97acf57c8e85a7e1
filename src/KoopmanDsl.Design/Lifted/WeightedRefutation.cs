using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;

namespace KoopmanDsl.Design.Lifted;

/// <summary>A factor by which every model breaks the assumed bound bₖ at some sample.</summary>
/// <remarks>
/// For any weights wₖ ≥ 0, the bound is false if weighted least squares leaves Σwₖ‖rₖ‖² above Σwₖbₖ². Plain least squares misses an
/// offset, which is small beside most samples' bounds. So this starts from wₖ = 1/bₖ², and moves the weight to the worst samples.
/// </remarks>
internal static class WeightedRefutation
{
    private const int MostSamples = 4000;
    private const int MostRounds = 200;

    /// <param name="spec">The design.</param>
    /// <param name="data">Its data.</param>
    /// <param name="noise">What the declared noise can add to one residual.</param>
    /// <param name="scale">The RMS of ‖[Ψ; u]‖.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static double Ratio(DesignSpec spec, DataSet data, double noise, double scale, CancellationToken cancellation)
    {
        var regressors = new Regressors(spec.Lifting);
        double[][] rows = Rows(spec, regressors, data, noise + (LastDigit * scale), cancellation);
        (int width, int targets) = (regressors.Count, regressors.Observables.Size);
        double[] weights = [.. rows.Select(_ => 1.0 / rows.Length)], scaled = new double[width + targets];
        double ratio = 0, worst = double.PositiveInfinity, cost = 2.0 * rows.Length * scaled.Length * scaled.Length;

        // The worst sample of any one fit bounds the answer from above.
        for (int round = 0; round < Math.Min(MostRounds, RefutationWork / cost) && worst > Math.Max(1, Bracket * ratio); round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var leastSquares = new LeastSquares(width, targets);
            foreach ((double[] row, double weight) in rows.Zip(weights).Where(sample => sample.Second > NoWeight))
            {
                VectorOps.Multiply(Math.Sqrt(weight), row, scaled);
                leastSquares.Add(scaled.AsSpan(0, width), scaled.AsSpan(width));
            }

            LeastSquaresSolution solution = leastSquares.Solve();
            double[][] model = solution.Coefficients.ToRowArrays();
            double[] misses =
                [.. rows.Select(row => Math.Sqrt(model.Select((c, i) => Math.Pow(row[width + i] - VectorOps.Dot(c, row), 2)).Sum()))];
            (ratio, worst) = (Math.Max(ratio, solution.ResidualNorm), Math.Min(worst, misses.Max()));
            double total = VectorOps.Dot(weights, misses);
            weights = [.. weights.Zip(misses, (weight, miss) => weight * miss / total)];
        }

        return ratio;
    }

    /// <summary>[regressors; Ψ(ξ⁺)]/bₖ of the samples with the tightest bounds. Any choice of samples gives a sound refutation.</summary>
    private static double[][] Rows(DesignSpec spec, Regressors regressors, DataSet data, double floor, CancellationToken cancellation)
    {
        (WindowLayout layout, int size) = (regressors.Layout, regressors.Observables.Size);
        PriorityQueue<double[], double> tightest = new();
        void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
        {
            double[] row = new double[regressors.Count + size], next = [.. window];
            regressors.Evaluate(window, input, row.AsSpan(0, regressors.Count));
            layout.Shift(next, input, output);
            regressors.Observables.Lift(next, row.AsSpan(regressors.Count));
            double bound = (spec.StateBound * VectorOps.Norm(row.AsSpan(0, size))) + (spec.InputBound * VectorOps.Norm(input)) + floor;
            VectorOps.Scale(1 / bound, row);
            tightest.Enqueue(row, -bound);
            _ = tightest.Count > MostSamples ? tightest.Dequeue() : null;
        }

        DelayEmbedding.Visit(spec.Lifting, data, Add, cancellation);
        return [.. tightest.UnorderedItems.Select(item => item.Element)];
    }
}
