using KoopmanDsl.Identification;
using KoopmanDsl.Logs;

namespace KoopmanDsl.Design;

/// <summary>Writes a function of a state and an input into <paramref name="result"/>. A Jacobian is written row by row.</summary>
/// <param name="state">x.</param>
/// <param name="input">u.</param>
/// <param name="result">Receives the value.</param>
public delegate void PlantFunction(ReadOnlySpan<double> state, ReadOnlySpan<double> input, Span<double> result);

/// <summary>Moves a state on by one sample, in place.</summary>
/// <param name="state">x, and then x⁺.</param>
/// <param name="input">u.</param>
public delegate void PlantStep(Span<double> state, ReadOnlySpan<double> input);

/// <summary>A discrete-time plant, in the user's units. It makes data and checks results: no design sees it.</summary>
/// <param name="States">The states.</param>
/// <param name="Inputs">The inputs.</param>
/// <param name="Outputs">What is logged: the outputs, or the states where those are measured.</param>
/// <param name="Step">x⁺ = f(x, u), such as a generated <c>Step</c>.</param>
/// <param name="Measure">y = h(x, u), such as a generated <c>Measure</c>.</param>
public sealed record PlantEquations(
    IReadOnlyList<Signal> States, IReadOnlyList<Signal> Inputs, IReadOnlyList<Signal> Outputs, PlantStep Step, PlantFunction Measure)
{
    /// <summary>The most rows that <see cref="Simulate"/> makes.</summary>
    internal const long RowLimit = 20_000_000;

    private const int ChunkRows = 4096;

    /// <summary>
    /// Simulated episodes, each from a uniform state under uniform inputs. A seed gives the same draws on every platform.
    /// </summary>
    /// <param name="episodes">The number of episodes.</param>
    /// <param name="length">The rows of each.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="noise">Each output gets uniform noise up to this size. The states and inputs drawn do not depend on it.</param>
    /// <exception cref="KoopmanException">An argument is out of range or, when the data are read, the plant diverges.</exception>
    public DataSet Simulate(int episodes, int length, long seed, double noise = 0)
    {
        if (episodes < 1 || length < 1 || !(noise >= 0 && double.IsFinite(noise)))
        {
            throw new KoopmanException(
                Fault.InvalidArgument, "Simulated data need Episodes and Length of 1 or more, and a finite Noise of 0 or more.");
        }

        return (long)episodes * length > RowLimit
            ? throw new KoopmanException(
                Fault.TooLarge,
                $"{episodes} episodes of {length} rows are past the limit of {RowLimit} simulated rows. Ask for fewer.")
            : new(Inputs.Count, Outputs.Count, noise, () => Chunks(episodes, length, seed, noise)) { IsSimulated = true };
    }

    private IEnumerable<Chunk> Chunks(int episodes, int length, long seed, double noise)
    {
        (int m, int p) = (Inputs.Count, Outputs.Count);
        SeededRandom random = new(seed), sensor = new(~seed);
        double[] inputs = new double[Math.Min(length, ChunkRows) * m], outputs = new double[Math.Min(length, ChunkRows) * p];
        for (int episode = 0; episode < episodes; episode++)
        {
            double[] state = random.Uniform(States);
            for (int step = 0; step < length; step++)
            {
                int row = step % ChunkRows;
                double[] input = random.Uniform(Inputs);
                input.CopyTo(inputs, row * m);
                Measure(state, input, outputs.AsSpan(row * p, p));
                for (int i = row * p; i < (row + 1) * p; i++)
                {
                    outputs[i] = double.IsFinite(outputs[i])
                        ? outputs[i] + sensor.Uniform(-noise, noise)
                        : throw new KoopmanException(
                            Fault.SimulationDiverged,
                            $"The simulated output '{Outputs[i % p].Name}' is not finite at step {step} of episode {episode}. "
                            + "Shorten Length, narrow the ranges of the states and inputs, or mend the equations.");
                }

                Step(state, input);
                if (row + 1 == ChunkRows || step + 1 == length)
                {
                    yield return new(inputs.AsMemory(0, (row + 1) * m), outputs.AsMemory(0, (row + 1) * p), StartsEpisode: step == row);
                }
            }
        }
    }
}
