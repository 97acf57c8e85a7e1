using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Fits a preview by least squares on the closed loop. It acts from outside that, so it has no bearing on stability.</summary>
/// <param name="loop">The loop.</param>
/// <param name="samples">The length of its runs.</param>
internal sealed class PreviewFit(LinearLoop loop, int samples)
{
    private IEnumerable<int> Inputs => Enumerable.Range(0, loop.Window.Inputs);

    /// <summary>Each input's weights on the lines of announced changes.</summary>
    public double[][] Taps(PreviewLine line)
    {
        // What each place of a line holds, from the sample in which a unit change is first seen.
        double[] held = new double[line.Length];
        held[^1] = 1;
        double[][] places = Trace(held, () => line.Advance(held, 0));
        double rate = 1 / Math.Max(LastingShare * line.Ahead, 1);
        Course[] answers = Answers(places);
        double[][] OfSetPoint(int j)
        {
            double effort = loop.Balance([(loop.Stepped(j, samples), j)]);
            double[][] Weighed(double[][] errors, Course course) =>
                [.. errors.Select(error => Lasting(Lasting(error, rate), rate)), .. loop.Efforts(course, effort)];
            Course unled = loop.Run(loop.Rest(), samples, (k, _, steps) => steps[j] = k == line.Ahead - 1 ? 1 : 0);
            double[][] errors = loop.Errors(unled);
            for (int k = line.Ahead - 1; k < samples; k++)
            {
                errors[j][k] -= 1 / loop.Spans[loop.Law.Tracked[j].Output];
            }

            return Cancel(Weighed(errors, unled), [.. answers.Select(answer => Weighed(loop.Errors(answer), answer))]);
        }

        double[][][] taps = [.. loop.Law.Tracked.Select((_, j) => OfSetPoint(j))];
        return [.. Inputs.Select(i => taps.SelectMany(rows => rows[i]).ToArray())];
    }

    /// <summary>An error plus its leaking sum, so that one which lasts, as behind a ramp, counts for more.</summary>
    private static double[] Lasting(double[] errors, double rate)
    {
        double sum = 0;
        return Array.ConvertAll(errors, error => error + (sum += rate * (error - (sum / MostLasting))));
    }

    /// <summary>What a memory holds in each sample, with a row for each of its places.</summary>
    private double[][] Trace(double[] memory, Action advance)
    {
        Matrix<double> trace = Linear.Zeros(memory.Length, samples);
        for (int k = 0; k < samples; k++, advance())
        {
            memory.CopyTo(trace.ColumnSpan(k));
        }

        return trace.ToRowArrays();
    }

    /// <summary>The runs in which each of these signals is added to the moves of the first input, then of the next.</summary>
    private Course[] Answers(double[][] signals) =>
        [.. from i in Inputs from signal in signals select loop.Run(loop.Rest(), samples, (k, moves, _) => moves[i] += signal[k])];

    /// <summary>The weights, for each input, whose sum of the answers leaves the least of a known run.</summary>
    private double[][] Cancel(double[][] known, double[][][] answers)
    {
        Matrix<double> normal = Normal([.. answers, known]);
        double[] weights = normal.ColumnSpan(answers.Length)[..answers.Length].ToArray();
        Factor(normal.SubMatrix(0, answers.Length, 0, answers.Length)).SolveFactored(weights);
        return [.. weights.Select(weight => -weight).Chunk(answers.Length / loop.Window.Inputs)];
    }

    /// <summary>The products of every two runs, each of which has the same rows.</summary>
    private static Matrix<double> Normal(double[][][] runs)
    {
        int length = runs[0][0].Length;
        return Linear.Gram(runs.Length, runs[0].Length * length, (at, values) =>
        {
            for (int run = 0; run < runs.Length; run++)
            {
                values[run] = runs[run][at / length][at % length];
            }
        });
    }

    /// <summary>The Cholesky factor of such products, with a ridge.</summary>
    /// <exception cref="KoopmanException">They are not finite.</exception>
    private static Matrix<double> Factor(Matrix<double> normal) =>
        (normal + Linear.Diagonal(normal.Diagonal().Select(square => (Ridge * square) + Negligible))).CholeskyOrNull()
        ?? throw new KoopmanException(
            Fault.Undecided, "The loop's prediction is not finite. This is a defect in KoopmanDsl; please report it.");
}
