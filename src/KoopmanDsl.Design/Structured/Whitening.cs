using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Coordinates in which the data have unit covariance, so that no result depends on the units of the log.</summary>
/// <param name="Order">
/// The permutation Π of the window that moves its ignored entries first, and its newest inputs and outputs last.
/// </param>
/// <param name="Factor">The lower-triangular F with [Πξ; u] = Fφ and white φ. The first entries of φ are z.</param>
internal sealed record Whitening(Matrix<double> Order, Matrix<double> Factor)
{
    public int Size => Order.RowCount;

    /// <summary>T in ξ = Tz.</summary>
    public Matrix<double> FromWhite => Order.Transpose() * Factor.SubMatrix(0, Size, 0, Size);

    /// <summary>T⁻¹. It keeps the exact zeros of a triangular matrix, on which the sparsity of the program rests.</summary>
    public Matrix<double> ToWhite => field ??= Factor.SubMatrix(0, Size, 0, Size).LowerInverse() * Order;

    /// <summary>The map from [z; u] to φ.</summary>
    public Matrix<double> Joint => field ??=
        Factor.LowerInverse() * Factor.SubMatrix(0, Size, 0, Size).DiagonalStack(Linear.Identity(Factor.RowCount - Size));

    /// <summary>The RMS of each input.</summary>
    public double[] InputScales => [.. Factor.EnumerateRows().Skip(Size).Select(row => row.L2Norm())];

    /// <summary>The entry of the window that a coordinate of z adds to those before it.</summary>
    public int EntryOf(int coordinate) => Order.Row(coordinate).MaximumIndex();

    public static Whitening Of(Samples samples, int count, IReadOnlyList<int> ignored)
    {
        WindowLayout layout = samples.Layout;
        (int n, int m) = (layout.Size, layout.Inputs);
        int Group(int entry) =>
            ignored.Contains(entry) ? -1 : entry >= layout.NewestOutput ? 2 : layout.Entry(entry) is (true, _, 1) ? 1 : 0;
        int[] entries = [.. Enumerable.Range(0, n).OrderBy(Group)];
        Matrix<double> order = Matrix<double>.Build.Dense(n, n, (row, column) => entries[row] == column ? 1 : 0);
        Matrix<double> joint = order.DiagonalStack(Linear.Identity(m));
        Matrix<double> moment = Linear.SecondMoment(n + m, Enumerable.Range(0, count).Select(k => samples.WindowAndInput(k).ToArray()));

        Signal[] signals = [.. samples.Lifting.WindowSignals(), .. samples.Lifting.Inputs];
        if (signals.Where((_, i) => !double.IsNormal(moment[i, i])).FirstOrDefault() is { } still)
        {
            throw new KoopmanException(
                Fault.RankDeficient,
                $"'{still.Name}' never leaves its operating point in the data (or its square overflows), "
                + "so its part in the plant cannot be identified. "
                + "Record a log in which it varies, or remove the signal.");
        }

        moment.MapIndexedInplace((i, j, value) => i == j
            ? value * (ignored.Contains(i) ? IgnoredScale * IgnoredScale : 1 + (ThinnestDirection * ThinnestDirection))
            : ignored.Contains(i) || ignored.Contains(j) ? 0 : value);
        var whitening = new Whitening(order, (joint * moment * joint.Transpose()).CholeskyOrNull() ?? throw new KoopmanException(
            Fault.RankDeficient,
            "The entries of the window depend on one another too closely to be told apart. Lower Delay, or sample less often."));
        double[] scales = whitening.InputScales;
        return samples.Lifting.Inputs
            .Where((_, j) => whitening.Factor[n + j, n + j] < LeastExcitation * scales[j])
            .FirstOrDefault() is { } idle
            ? throw new KoopmanException(
                Fault.RankDeficient,
                $"The input '{idle.Name}' is constant, repeats another input, or follows from the window, "
                + "so its effect cannot be identified. "
                + "Record a log with an independent random excitation added to it.")
            : whitening;
    }
}
