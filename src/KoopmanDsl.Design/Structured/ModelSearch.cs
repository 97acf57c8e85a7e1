using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Structured;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Explores the declared model, and those that keep only its linear terms or ignore its oldest samples.</summary>
/// <remarks>
/// More terms always fit better, but may certify less. A window longer than the plant's lag lets the fit cancel poles against zeros,
/// which leaves modes that no input can move. And a product that only fits the residual must still be withstood on the whole ball.
/// </remarks>
internal static class ModelSearch
{
    /// <summary>A search for each model tried, the one that certifies most first.</summary>
    public static List<StructuredSearch> Run(
        DesignSpec spec, OutputFit declared, Func<OutputFit, ResidualBound> bound, DesignSession session)
    {
        List<StructuredSearch> searches = [];
        StructuredSearch Explore(StructuredShape shape, IReadOnlyList<int> ignored)
        {
            OutputFit fit = shape == declared.Shape && ignored.Count == 0 ? declared : new(declared.Samples, shape, ignored);
            searches.Add(new StructuredSearch(spec, fit, bound(fit), session).Explore());
            return searches[^1];
        }

        // Linear models are cheap to solve, so they find out how much of the window matters.
        IReadOnlyList<int>[] choices = [.. Forgetting(declared)];
        StructuredSearch? best = null;
        foreach (IReadOnlyList<int> ignored in choices)
        {
            StructuredSearch search = Explore(declared.Shape.Linear, ignored);
            best = search.BestScore > (best?.BestScore ?? double.NegativeInfinity) ? search : best;
        }

        if (!declared.Shape.IsLinear)
        {
            foreach (IReadOnlyList<int> ignored
                in choices.Where(ignored => best is null || ignored.Count == 0 || ignored == best.Fit.Ignored))
            {
                Explore(declared.Shape, ignored);
            }
        }

        searches.Where(search => !search.Fit.Shape.IsLinear).MaxBy(search => search.BestScore)?.TryQuadraticLaw();

        // The bound of a model that misses most of what another explains is the first to fail between and beyond the data.
        double Preference(OutputFit fit) =>
            (fit == declared ? Tie : 0) + (fit.RelativeError < FarBetter * searches[0].Fit.RelativeError ? NearlyBest : 0);

        // A model that leaves no noise comes before any that does, since their scores measure different things.
        return [.. searches.OrderBy(search => search.NoiseMatters).ThenByDescending(search => search.BestScore + Preference(search.Fit))];
    }

    /// <summary>
    /// Ever longer lists of entries to ignore: the oldest outputs, the best explained by the rest first, and their inputs with the last.
    /// </summary>
    private static IEnumerable<IReadOnlyList<int>> Forgetting(OutputFit declared)
    {
        WindowLayout layout = declared.Shape.Window;
        Matrix<double> rows = declared.Whitening.FromWhite.NormalizeRows(2);
        List<int> ignored = [];
        double Unexplained(int entry)
        {
            Matrix<double> triangle = Matrix<double>.Build.DenseOfColumnVectors(
                Enumerable.Range(0, layout.Size).Except([.. ignored, entry]).Append(entry).Select(rows.Row)).QR().R;
            return Math.Abs(triangle[triangle.ColumnCount - 1, triangle.ColumnCount - 1]);
        }

        yield return [];
        for (int lag = layout.OutputDelay; lag > 1; lag--)
        {
            ILookup<bool, int> isInput = Enumerable.Range(0, layout.Size)
                .Where(i => layout.Entry(i).Lag == lag)
                .ToLookup(i => layout.Entry(i).IsInput);
            for (int left = layout.Outputs; left > 0; left--)
            {
                ignored.Add(isInput[false].Except(ignored).MinBy(Unexplained));
                ignored.AddRange(left == 1 ? isInput[true] : []);
                yield return [.. ignored];
            }
        }
    }
}
