using KoopmanDsl.Model.Declarations;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design;

/// <summary>x⁺ = Ax + Bu and y = Cx + Du.</summary>
/// <param name="A">n × n.</param>
/// <param name="B">n × m.</param>
/// <param name="C">p × n.</param>
/// <param name="D">p × m.</param>
public sealed record LinearSystem(Matrix<double> A, Matrix<double> B, Matrix<double> C, Matrix<double> D)
{
    /// <summary>The lag: the fewest outputs in a row that determine the state. Null where the system is not observable.</summary>
    public int? Lag() => Enumerable.Range(1, A.RowCount).Where(IsObservableAt).Cast<int?>().FirstOrDefault();

    /// <summary>The system with the same input-output behaviour whose state is the window ξ of the last inputs and outputs.</summary>
    /// <exception cref="KoopmanException">The delay is below the lag.</exception>
    public LinearSystem ExtendedState(int delay)
    {
        if (delay < 1 || !IsObservableAt(delay))
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                Lag() is { } lag
                    ? $"A window of {delay} samples does not determine the state. Use the lag, {lag}, or more."
                    : "The system is not observable. Remove the states that no output sees.");
        }

        (int m, int p) = (B.ColumnCount, C.RowCount);
        var layout = new WindowLayout(m, p, delay);

        // Block row i holds the effect of the window's inputs on the output i samples after its start. The last is the new output.
        Matrix<double> toeplitz = Matrix<double>.Build.Dense((delay + 1) * p, delay * m);
        for (int row = 0; row <= delay; row++)
        {
            for (int column = 0; column <= Math.Min(row, delay - 1); column++)
            {
                toeplitz.SetSubMatrix(row * p, column * m, row == column ? D : C * A.Power(row - column - 1) * B);
            }
        }

        Matrix<double> fromOutputs = C * A.Power(delay) * ObservabilityMatrix(delay).PseudoInverse();
        Matrix<double> fromInputs =
            toeplitz.SubMatrix(delay * p, p, 0, delay * m) - (fromOutputs * toeplitz.SubMatrix(0, delay * p, 0, delay * m));
        Matrix<double> output = fromInputs.Append(fromOutputs);
        double[][] known = Matrix<double>.Build.DenseIdentity(layout.Size + m).ToRowArrays();
        Matrix<double> next = Matrix<double>.Build.DenseOfRowArrays(
            layout.Successor(known[..layout.Size], known[layout.Size..], output.Append(D).ToRowArrays()));
        return new(next.SubMatrix(0, layout.Size, 0, layout.Size), next.SubMatrix(0, layout.Size, layout.Size, m), output, D);
    }

    private bool IsObservableAt(int delay) => ObservabilityMatrix(delay).Rank() == A.RowCount;

    private Matrix<double> ObservabilityMatrix(int delay) =>
        Enumerable.Range(0, delay).Select(power => C * A.Power(power)).Aggregate((above, row) => above.Stack(row));
}
