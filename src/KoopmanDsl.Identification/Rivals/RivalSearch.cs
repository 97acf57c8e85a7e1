using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>Fits models that are richer than a design's, and ranks them by how they predict stretches that they have not seen.</summary>
/// <remarks>The data are reduced once, to a triangular factor for each fold. Every rival is then a choice of columns.</remarks>
internal sealed class RivalSearch
{
    private readonly RivalTerms _terms;
    private readonly Dictionary<Monomial, int> _columns;
    private readonly int[] _targets;
    private readonly TriangularFactor _all;
    private readonly (TriangularFactor Fitted, TriangularFactor HeldOut)[] _folds;
    private readonly Dictionary<(Extension, Extension, Extension), Rival?> _tried = [];
    private readonly CancellationToken _cancellation;

    private RivalSearch(History history, PlantMemory memory, RivalTerms terms, int[] rows, CancellationToken cancellation)
    {
        (History, Memory, _terms, _cancellation) = (history, memory, terms, cancellation);
        Logged = memory.At(rows);
        Windows = Whitened([.. Logged.Select(logged => terms.Window.Select(entry => logged[entry]).ToArray())]);
        Nearest = [.. Enumerable.Range(0, rows.Length).OrderBy(row => VectorOps.SquaredNorm(Windows[row]))];
        Monomial[] columns =
            [.. terms.Plain.Concat(terms.Memories.Concat(terms.Curves).Prepend(RivalTerms.Drift).SelectMany(e => e.Terms)).Distinct()];
        _columns = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        _targets = [.. Enumerable.Range(columns.Length, history.Outputs)];

        // Two stretches make a fold. The first of all is never held out, since only it shows how the filters started.
        TriangularFactor[] parts =
        [
            .. Enumerable.Range(0, rows.Length)
                .GroupBy(row => (int)((long)row * ((2 * RivalFolds) + 1) / rows.Length) is > 0 and var stretch ? stretch % RivalFolds : -1)
                .Select(part => Factor(columns, part)),
        ];
        _all = Joined(parts);
        _folds = [.. parts.Skip(1).Select(part => (Joined(parts.Where(other => other != part)), part))];

        // One kind of extension at a time, since their effects add.
        Extension none = Extension.None;
        Extension curve = terms.Curves.MinBy(c => Score(c, none, none))!, longer = terms.Memories.MinBy(m => Score(curve, m, none))!;
        OnTheWindow = new[] { Try(curve, none, none), Try(curve, none, RivalTerms.Drift) }.OfType<Rival>().MinBy(rival => rival.Score)!;
        curve = terms.Curves.MinBy(c => Score(c, longer, none))!;
        _ = Try(curve, longer, RivalTerms.Drift);
        Ranked = [.. _tried.Values.OfType<Rival>().OrderBy(rival => rival.Score)];
    }

    public History History { get; }

    public PlantMemory Memory { get; }

    /// <summary>The memory at each row that is fitted.</summary>
    public double[][] Logged { get; }

    /// <summary>The indices of <see cref="Logged"/>, from the window that is nearest the operating point to the farthest.</summary>
    public int[] Nearest { get; }

    /// <summary>What the design's model sees at each of those rows, whitened so that a rate counts as much as a level.</summary>
    public double[][] Windows { get; }

    /// <summary>Every rival, the best first.</summary>
    public IReadOnlyList<Rival> Ranked { get; }

    /// <summary>The best of those that remember no more than the design's model does.</summary>
    public Rival OnTheWindow { get; }

    /// <summary>The best rival, fitted to the fewest windows around the operating point that still measure its error well.</summary>
    public Rival Nearby =>
        field ??= Refit(Ranked[0], Nearest.Take((3 * Ranked[0].Terms.Length / 2) + Math.Clamp(Nearest.Length / 3, 10, 100)));

    /// <summary>The search, or null where the data are too few for any rival.</summary>
    public static RivalSearch? Run(Inquiry inquiry, History history, CancellationToken cancellation)
    {
        var memory = new PlantMemory(inquiry, history);
        var terms = new RivalTerms(inquiry, history, memory);
        int[] rows = history.RowsWith(memory.Reach, 0, MostRivalRows);
        return rows.Length < RowsPerTerm * (terms.Window.Length + 1) ? null : new(history, memory, terms, rows, cancellation);
    }

    /// <summary>A rival fitted again to some of the rows. Its errors are those that it leaves there, for each degree of freedom.</summary>
    public Rival Refit(Rival rival, IEnumerable<int> rows)
    {
        TriangularFactor factor = Factor(rival.Terms, rows);
        var regression = new Regression(factor, [.. Enumerable.Range(0, rival.Terms.Length)]);
        int[] targets = [.. Enumerable.Range(rival.Terms.Length, History.Outputs)];
        double[][] coefficients = regression.Coefficients(targets);
        double freedom = Math.Sqrt(Math.Max(factor.Rows - regression.Rank, 1));
        double[] errors = [.. targets.Zip(coefficients, (target, row) => VectorOps.Norm(regression.Residual(target, row)) / freedom)];
        return new(this, rival.Name, rival.Terms, coefficients, errors);
    }

    private static double[][] Whitened(double[][] windows)
    {
        int size = windows[0].Length;
        double[][] toWhite =
            (Linear.SecondMoment(size, windows) + (Ridge * Linear.Identity(size))).Cholesky().Factor.LowerInverse().ToRowArrays();
        return [.. windows.Select(window => toWhite.Times(window))];
    }

    private static TriangularFactor Joined(IEnumerable<TriangularFactor> parts)
    {
        int width = parts.First().Width;
        var leastSquares = new LeastSquares(width, 0);
        double[] values = new double[width];
        foreach (TriangularFactor part in parts)
        {
            double[][] columns = [.. Enumerable.Range(0, width).Select(column => part.Column(column, width))];
            for (int row = 0; row < width; row++)
            {
                for (int column = 0; column < width; column++)
                {
                    values[column] = columns[column][row];
                }

                leastSquares.Add(values, []);
            }
        }

        return leastSquares.Factor();
    }

    private TriangularFactor Factor(Monomial[] terms, IEnumerable<int> rows)
    {
        var leastSquares = new LeastSquares(terms.Length, History.Outputs);
        var table = new TermTable(terms, History, Memory);
        double[] values = new double[terms.Length], outputs = new double[History.Outputs];
        foreach (int row in rows)
        {
            table.Evaluate(Logged[row], values);
            for (int output = 0; output < outputs.Length; output++)
            {
                outputs[output] = Logged[row][Memory.Present(History.Inputs + output)];
            }

            leastSquares.Add(values, outputs);
        }

        return leastSquares.Factor();
    }

    private double Score(Extension curve, Extension longer, Extension drift) => Try(curve, longer, drift)?.Score ?? double.PositiveInfinity;

    private Rival? Try(Extension curve, Extension longer, Extension drift)
    {
        if (!_tried.TryGetValue((curve, longer, drift), out Rival? rival))
        {
            Extension[] extensions = [longer, curve, drift];
            Monomial[] terms = [.. _terms.Plain, .. extensions.SelectMany(extension => extension.Terms)];
            string name = string.Join(
                " and ", extensions.Select(extension => extension.Name).Where(name => name.Length > 0).DefaultIfEmpty("only linear terms"));
            _tried[(curve, longer, drift)] = rival = RowsPerTerm * terms.Length > Logged.Length ? null : Fit(name, curve.Name, terms);
        }

        return rival;
    }

    private Rival Fit(string name, string curvature, Monomial[] terms)
    {
        int[] columns = [.. terms.Select(term => _columns[term])];
        double[][] On(TriangularFactor factor) => new Regression(factor, columns, cancellation: _cancellation).Coefficients(_targets);
        double[] squares = new double[_targets.Length];
        foreach ((TriangularFactor fitted, TriangularFactor heldOut) in _folds)
        {
            foreach ((int output, double[] coefficients) in On(fitted).Index())
            {
                squares[output] += Math.Pow(VectorOps.Norm(heldOut.Residual(_targets[output], columns, coefficients)), 2);
            }
        }

        return new(this, name, terms, On(_all), [.. squares.Select(sum => Math.Sqrt(sum / _folds.Sum(fold => fold.HeldOut.Rows)))])
        {
            Curvature = curvature,
        };
    }
}
