using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Fits a law's gains on the measured disturbances, so that its inputs answer a step of each as the known law's do.</summary>
/// <remarks>Those gains are outside the loop, so the answer is linear in them.</remarks>
internal static class DisturbanceGains
{
    /// <summary>What is to be added to the law's K.</summary>
    public static Matrix<double> Change(Testbed testbed, OperatingPoint point, PointScore score)
    {
        (ProcessWindow window, LoopSpectrum spectrum, Matrix<double> known) = (testbed.Problem.Window, point.Spectrum, point.Known.Gains);
        (int m, LoopPoint[] wanted) = (window.Inputs, point.KnownLoop.Points);
        Matrix<double> change = Linear.Zeros(m, known.ColumnCount);
        foreach (int[] registers in Enumerable.Range(m, window.Disturbances).Select(window.RegistersOf))
        {
            Complex Through(Matrix<double> weights, int row, int f) =>
                spectrum.Response([.. registers.Where(r => r < weights.ColumnCount).Select(r => (r, weights[row, r]))], f);
            Complex Answer(LoopPoint loop, Matrix<double> gains, int input, int f) =>
                Enumerable.Range(0, m).Aggregate(Complex.Zero, (sum, i) => sum + (loop.FromMove[input, i] * Through(gains, i, f)))
                + Enumerable.Range(0, window.Outputs)
                    .Aggregate(Complex.Zero, (sum, j) => sum + (loop.FromResidual[input, j] * Through(point.Slopes, j, f)));

            // One equation for each input at each frequency: a term for each gain, then what is lacking. Moves are summed into levels.
            Complex[][] equations =
            [
                .. from f in Enumerable.Range(0, wanted.Length)
                   from input in Enumerable.Range(0, m)
                   let loop = score.Loop.Points[f]
                   let weight = Math.Sqrt(spectrum.Share(f)) / (Math.Sin(spectrum.Frequencies[f] / 2) * testbed.Problem.HalfRanges[input])
                   let terms = from i in Enumerable.Range(0, m)
                               from register in registers
                               select loop.FromMove[input, i] * spectrum.Response([(register, 1)], f)
                   let lacking = Answer(wanted[f], known, input, f) - Answer(loop, score.Law.Gains, input, f)
                   select terms.Append(lacking).Select(term => weight * term).ToArray(),
            ];
            foreach ((int j, double amount) in Solve(equations).Index())
            {
                change[j / registers.Length, registers[j % registers.Length]] = amount;
            }
        }

        return change;
    }

    private static double[] Solve(Complex[][] equations)
    {
        int unknowns = equations[0].Length - 1;
        Matrix<double> normal = Linear.Gram(unknowns + 1, 2 * equations.Length, (i, row) =>
            Array.ConvertAll(equations[i / 2], term => i % 2 == 0 ? term.Real : term.Imaginary).CopyTo(row));
        double[] solution = normal.ColumnSpan(unknowns)[..unknowns].ToArray();
        normal += Linear.Diagonal(normal.Diagonal().Select(square => OptimiserThresholds.DisturbanceRidge * square));
        normal.FactorInPlace();
        normal.SolveFactored(solution);
        return solution;
    }
}
