using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design;

/// <summary>A Koopman model Ψ⁺ = AΨ + B₀u + B̃(u ⊗ Ψ), in the units of the data, with every signal measured from its nominal.</summary>
public sealed partial class Surrogate
{
    private readonly Regressors _regressors;

    // [A B₀ B̃], row by row.
    private readonly double[][] _rows;

    private Surrogate(Regressors regressors, double[][] rows) => (_regressors, _rows) = (regressors, rows);

    /// <summary>The signals and their lifting.</summary>
    public LiftingSpec Lifting => _regressors.Lifting;

    /// <summary>N, the number of entries of Ψ.</summary>
    public int Size => _rows.Length;

    /// <summary>The name of each entry of Ψ. <c>y_1</c> is y one sample ago.</summary>
    public IReadOnlyList<string> Names => _regressors.Observables.Names;

    /// <summary>A, of size N × N. Changing it does not change the model's predictions.</summary>
    public Matrix<double> A => field ??= Block(0, Size);

    /// <summary>B₀, of size N × m.</summary>
    public Matrix<double> B0 => field ??= Block(Size, Lifting.Inputs.Count);

    /// <summary>B̃, of size N × mN, with columns in the order of u ⊗ Ψ. It is zero for a linear model.</summary>
    public Matrix<double> BTilde => field ??= Block(Size + Lifting.Inputs.Count, Size * Lifting.Inputs.Count);

    /// <summary>The number of windows that were fitted.</summary>
    public long Samples { get; private init; }

    /// <summary>The number of regressors: N + m, and mN more for a bilinear model.</summary>
    public int Regressors => _regressors.Count;

    /// <summary>The rank of the data matrix. Below <see cref="Regressors"/>, the data do not determine the model.</summary>
    public int Rank { get; private init; }

    /// <summary>The smallest singular value of the data matrix, and 0 when its rank is short.</summary>
    public double SigmaMin { get; private init; }

    /// <summary>The Frobenius norm of the residual, over all entries of Ψ⁺ and all samples.</summary>
    public double ResidualNorm { get; private init; }

    /// <summary>What the fit found wrong with the data or the operating point.</summary>
    public IReadOnlyList<Warning> Warnings { get; private init; } = [];

    /// <summary>Fits a model by least squares, in memory that does not grow with the data.</summary>
    /// <remarks>
    /// Where the data do not determine the model, it has the least norm with each signal measured in halves of its range,
    /// and <see cref="Warnings"/> says so.
    /// </remarks>
    /// <exception cref="KoopmanException">The lifting is malformed or too large, or the data are unreadable or hold no window.</exception>
    public static Surrogate Fit(LiftingSpec lifting, DataSet data, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(lifting);
        ArgumentNullException.ThrowIfNull(data);
        lifting.Validate();
        lifting.RequirePlain("A surrogate");
        var regressors = Identification.Liftings.Regressors.For(lifting, data, cancellation);
        var lifted = new FactoredData(regressors, data, outputsOnly: false, cancellation);
        Regression regression = lifted.Regress(null, cancellation);
        double[][] rows = FitRows(lifted, regression);
        if (lifting.Terms > 0 || lifting.Horizon > 1)
        {
            new PredictorFit(lifted, data, regression, cancellation).Fit(lifting).Coefficients.CopyTo(rows, regressors.Layout.NewestOutput);
        }

        return new(regressors, rows)
        {
            Samples = lifted.Factor.Rows,
            Rank = regression.Rank,
            SigmaMin = regression.SigmaMin(),
            ResidualNorm =
                VectorOps.Norm([.. rows.Select((row, entry) => VectorOps.Norm(regression.Residual(lifted.Successors[entry], row)))]),
            Warnings = [.. FitDiagnosis.Warnings(lifted, regression, data, cancellation)],
        };
    }

    /// <summary>[A B₀ B̃], row by row. A linear model's rows stop after B₀.</summary>
    internal double[][] Rows => _rows;

    internal FeatureMap? Features => _regressors.Observables.Features;

    /// <summary>The model's rows for the outputs, with scratch space of their own.</summary>
    internal Predictor NewPredictor() => new(_regressors, _rows[_regressors.Layout.NewestOutput.._regressors.Layout.Size]);

    private static double[][] FitRows(FactoredData lifted, Regression regression)
    {
        (int count, double ridge) = (lifted.Regressors.Count, lifted.Regressors.Lifting.Ridge);

        // An entry that only shifts is known exactly, and a ridge must not shrink it. Only the least-norm solution differs.
        bool solveAll = regression.Rank < count && ridge == 0;
        int[] targets = [.. lifted.Successors.Where(column => solveAll || column >= count)];
        var solved = new Queue<double[]>(regression.Coefficients(targets, ridge));
        return [.. lifted.Successors.Select(column => solveAll || column >= count ? solved.Dequeue() : Selector(column, count))];
    }

    private static double[] Selector(int column, int count)
    {
        double[] row = new double[count];
        row[column] = 1;
        return row;
    }

    private Matrix<double> Block(int first, int columns) =>
        Matrix<double>.Build.Dense(Size, columns, (i, j) => first + j < Regressors ? _rows[i][first + j] : 0);
}
