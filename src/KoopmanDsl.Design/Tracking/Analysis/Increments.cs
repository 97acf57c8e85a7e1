using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The part of the loop that is known exactly: x⁺ = Fx + GΔu + EΔy⁺ and Δφ = Cx + DΔu, for the law's x.</summary>
/// <remarks>Set points and disturbances are taken to stay where they are.</remarks>
internal sealed class Increments
{
    public Increments(ProcessWindow window, IReadOnlyList<int> tracked)
    {
        (Window, Tracked) = (window, tracked);
        (int n, int m) = (window.Registers + tracked.Count, window.Inputs);
        Matrix<double> next = Linear.Zeros(n, n + m + window.Outputs), seen = Linear.Zeros(window.Size, next.ColumnCount);
        for (int column = 0; column < next.ColumnCount; column++)
        {
            double[] x = [.. Enumerable.Range(0, n).Select(i => i == column ? 1.0 : 0)];
            for (int signal = 0; signal < window.Signals.Count; signal++)
            {
                if (signal == m)
                {
                    x.AsSpan(0, window.Size).CopyTo(seen.ColumnSpan(column));
                }

                int source = signal < m ? n + signal : signal < window.Drivers ? -1 : n + signal - window.Disturbances;
                window.Push(x, signal, source == column ? 1 : 0);
            }

            next.SetColumn(
                column, [.. x.Select((value, i) => i >= window.Registers && column == n + m + tracked[i - window.Registers] ? 1 : value)]);
        }

        Looped = [.. Enumerable.Range(0, m).Concat(Enumerable.Range(window.Drivers, window.Outputs))
            .Select(signal => (window.RegistersOf(signal), window.Signals[signal]))];
        (F, G, E) = (next.SubMatrix(0, n, 0, n), next.SubMatrix(0, n, n, m), next.SubMatrix(0, n, n + m, window.Outputs));
        (C, D) = (seen.SubMatrix(0, window.Size, 0, n), seen.SubMatrix(0, window.Size, n, m));
    }

    public ProcessWindow Window { get; }

    /// <summary>The outputs that have a set point.</summary>
    public IReadOnlyList<int> Tracked { get; }

    /// <summary>The signals that are in the loop, the inputs and then the outputs, each with its registers.</summary>
    public (int[] Registers, WindowSignal Signal)[] Looped { get; }

    public int States => F.RowCount;

    public Matrix<double> F { get; }

    public Matrix<double> G { get; }

    public Matrix<double> E { get; }

    public Matrix<double> C { get; }

    public Matrix<double> D { get; }

    /// <summary>x⁺ = Ax + BΔu, where Δy⁺ = JΔφ.</summary>
    public (Matrix<double> A, Matrix<double> B) Open(Matrix<double> slopes) => (F + E.By(slopes.By(C)), G + E.By(slopes.By(D)));

    /// <summary>x⁺ = Ax and Δφ = Hx, where Δu = Kx too.</summary>
    public (Matrix<double> A, Matrix<double> H) Closed(Matrix<double> slopes, Matrix<double> gains)
    {
        Matrix<double> h = C + D.By(gains);
        return (F + G.By(gains) + E.By(slopes.By(h)), h);
    }

    /// <summary>The same where x goes on with the errors of spare inputs, whose gains are taken at a centred s.</summary>
    public (Matrix<double> A, Matrix<double> H) Closed(Matrix<double> slopes, Matrix<double> gains, SpareInputs spare, double[] s)
    {
        (Matrix<double> a, Matrix<double> h) = Closed(slopes, gains);
        if (spare.Count == 0)
        {
            return (a, h);
        }

        Matrix<double> pulls = Matrix<double>.Build.Dense(Window.Inputs, spare.Count, (i, j) => spare.Gains[i][j].Evaluate(s));
        Matrix<double> weights = spare.Weights.ToMatrix();
        Matrix<double> errors = weights.By(gains).Append(Linear.Identity(spare.Count) + weights.By(pulls));
        return (a.Append(Open(slopes).B.By(pulls)).Stack(errors), h.Append(D.By(pulls)));
    }

    /// <summary>The matrix M for which a plant at rest has M·[u; y] = constant, whatever the disturbances' level.</summary>
    public Matrix<double> Rest(Matrix<double> slopes) =>
        Matrix<double>.Build.Dense(Window.Outputs, Window.Inputs + Window.Outputs, (output, j) =>
            Enumerable.Range(0, Window.Delay).Sum(age => slopes[output, Window.Entry(j < Window.Inputs ? j : j + Window.Disturbances, age)])
            - (j == Window.Inputs + output ? 1 : 0));
}
