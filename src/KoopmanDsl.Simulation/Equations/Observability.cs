using KoopmanDsl.Identification;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design;

/// <summary>The observability map of a plant, which stacks L outputs, and whether it determines the state.</summary>
/// <remarks>Sampling can show that a delay is too short. It cannot prove the uniform injectivity that the paper assumes.</remarks>
/// <param name="plant">The plant.</param>
/// <param name="stepJacobian">∂f/∂x.</param>
/// <param name="measureJacobian">∂h/∂x.</param>
public sealed class Observability(PlantEquations plant, PlantFunction stepJacobian, PlantFunction measureJacobian)
{
    /// <summary>A singular value below this share of the largest counts as zero, with every signal scaled to its range.</summary>
    private const double RankTolerance = 1e-9;

    private const int Draws = 200;

    /// <summary>O_L: the outputs from this state under these inputs, one sample after another.</summary>
    public Vector<double> Map(IReadOnlyList<double> state, IReadOnlyList<double[]> inputs)
    {
        double[] x = [.. state], outputs = new double[inputs.Count * plant.Outputs.Count];
        foreach ((int step, double[] input) in inputs.Index())
        {
            plant.Measure(x, input, outputs.AsSpan(step * plant.Outputs.Count, plant.Outputs.Count));
            plant.Step(x, input);
        }

        return Vector<double>.Build.Dense(outputs);
    }

    /// <summary>∂O_L/∂x: the rows H₀, H₁F₀, H₂F₁F₀ and so on.</summary>
    public Matrix<double> Jacobian(IReadOnlyList<double> state, IReadOnlyList<double[]> inputs)
    {
        (int n, int p) = (plant.States.Count, plant.Outputs.Count);
        double[] x = [.. state], f = new double[n * n], h = new double[p * n];
        Matrix<double> flow = Matrix<double>.Build.DenseIdentity(n), jacobian = Matrix<double>.Build.Dense(inputs.Count * p, n);
        foreach ((int step, double[] input) in inputs.Index())
        {
            measureJacobian(x, input, h);
            stepJacobian(x, input, f);
            jacobian.SetSubMatrix(step * p, 0, Matrix<double>.Build.DenseOfRowMajor(p, n, h) * flow);
            flow = Matrix<double>.Build.DenseOfRowMajor(n, n, f) * flow;
            plant.Step(x, input);
        }

        return jacobian;
    }

    /// <summary>
    /// The least σ_min of the Jacobian at the operating point and over sampled states and inputs. It is 0 with fewer rows than states.
    /// </summary>
    public double SmallestSingularValue(int delay) =>
        delay * plant.Outputs.Count < plant.States.Count
            ? 0
            : Sampled(delay).Select(jacobian => jacobian.Svd(false).S.Minimum()).DefaultIfEmpty().Min();

    /// <summary>
    /// The smallest delay whose Jacobian has full column rank at every sample, or null where none up to twice the states and one has.
    /// </summary>
    public int? SmallestSufficientDelay()
    {
        bool HasFullRank(Matrix<double> jacobian)
        {
            static double Width(Signal signal) => signal.Max - signal.Min;
            Vector<double> values = jacobian
                .MapIndexed((i, j, value) => value * Width(plant.States[j]) / Width(plant.Outputs[i % plant.Outputs.Count]))
                .Svd(false).S;
            return values.Minimum() > RankTolerance * values.Maximum();
        }

        return Enumerable.Range(1, (2 * plant.States.Count) + 1)
            .Where(delay => delay * plant.Outputs.Count >= plant.States.Count && Sampled(delay).All(HasFullRank))
            .Cast<int?>()
            .FirstOrDefault();
    }

    private IEnumerable<Matrix<double>> Sampled(int delay)
    {
        var random = new SeededRandom(1);
        return Enumerable.Range(0, Draws)
            .Select(draw =>
            {
                double[] Draw(IReadOnlyList<Signal> signals) =>
                    draw == 0 ? [.. signals.Select(signal => signal.Nominal)] : random.Uniform(signals);
                return Jacobian(Draw(plant.States), [.. Enumerable.Range(0, delay).Select(_ => Draw(plant.Inputs))]);
            })
            .Where(jacobian => jacobian.ForAll(double.IsFinite));
    }
}
