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
        OutputFit Fit(StructuredShape shape, IReadOnlyList<int> ignored) =>
            shape == declared.Shape && ignored.Count == 0 ? declared : new(declared.Samples, shape, ignored);
        StructuredSearch Explore(OutputFit fit)
        {
            searches.Add(new StructuredSearch(spec, fit, bound(fit), session).Explore());
            return searches[^1];
        }

        // Linear models are cheap to solve, so they find out how much of the window matters.
        IReadOnlyList<int>[] choices = [.. Forgetting(declared)];
        StructuredSearch? best = null;
        foreach (IReadOnlyList<int> ignored in choices)
        {
            StructuredSearch search = Explore(Fit(declared.Shape.Linear, ignored));
            best = search.BestScore > (best?.BestScore ?? double.NegativeInfinity) ? search : best;
        }

        if (!declared.Shape.IsLinear)
        {
            StructuredSearch whole = Explore(WithoutIdleProducts(declared));

            // A bound on what the model cannot see holds only where the log's entries go together as they did in the experiment.
            bool IsWorthTrying(OutputFit shorter) =>
                double.IsNegativeInfinity(whole.BestScore) || whole.Fit.RelativeError > Dwarfed * shorter.RelativeError;
            IEnumerable<IReadOnlyList<int>> cuts = choices.Skip(1).Where(ignored => best is null || ignored == best.Fit.Ignored);
            foreach (OutputFit shorter in cuts.Select(ignored => Fit(whole.Fit.Shape, ignored)).Where(IsWorthTrying))
            {
                Explore(shorter);
            }
        }

        searches.Where(search => !search.Fit.Shape.IsLinear).MaxBy(search => search.BestScore)?.TryNonlinearLaws();

        // The bound of a model that misses most of what another explains is the first to fail between and beyond the data.
        double Preference(OutputFit fit) =>
            (fit.Ignored.Count == 0 && fit.Shape.IsLinear == declared.Shape.IsLinear ? Tie : 0)
            + (fit.RelativeError < FarBetter * searches[0].Fit.RelativeError ? NearlyBest : 0);

        // A model that leaves no noise comes before any that does, since their scores measure different things.
        return [.. searches.OrderBy(search => search.NoiseMatters).ThenByDescending(search => search.BestScore + Preference(search.Fit))];
    }

    /// <summary>Products of the input and the window raise the degree of the closed loop, so they must earn their place.</summary>
    private static OutputFit WithoutIdleProducts(OutputFit declared)
    {
        OutputFit? additive = declared.Shape.Additive is { } shape ? new(declared.Samples, shape, []) : null;
        return additive is null || declared.RelativeError < ClearlyHelps * additive.RelativeError ? declared : additive;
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
        for (int age = layout.OutputDelay; age > 1; age--)
        {
            // The newest inputs stay, since the program has the law in their rows.
            ILookup<bool, int> isInput = Enumerable.Range(0, layout.Size)
                .Where(i => layout.Age(i) == age && layout.Entry(i) is not (true, _, 1))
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
