using System.Runtime.InteropServices;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Design;

/// <summary>Episodes of finite samples. They are read as a stream, and can be read any number of times.</summary>
public sealed partial class DataSet
{
    private readonly Func<IEnumerable<Chunk>> _read;
    private readonly IReadOnlyList<Log> _logs;

    internal DataSet(int inputs, int outputs, double? noise, Func<IEnumerable<Chunk>> read, IReadOnlyList<Log>? logs = null)
    {
        (InputCount, OutputCount, Noise, _read, _logs) = (inputs, outputs, noise, read, logs ?? []);
    }

    /// <summary>The number of inputs in a sample.</summary>
    public int InputCount { get; }

    /// <summary>The number of outputs in a sample.</summary>
    public int OutputCount { get; }

    /// <summary>A bound on the noise of each output. 0 declares exact data, and null leaves it to be estimated.</summary>
    public double? Noise { get; }

    /// <summary>Whether the data were made from equations, so that their inputs are random and their noise is known.</summary>
    internal bool IsSimulated { get; init; }

    /// <summary>Wraps episodes that are in memory.</summary>
    /// <exception cref="KoopmanException">An episode is ragged or holds a value that is not finite.</exception>
    public static DataSet FromEpisodes(int inputs, int outputs, IEnumerable<Episode> episodes, double? noise = null)
    {
        RequireShape(inputs, outputs, noise);
        Chunk[] chunks = [.. episodes.Select((episode, index) => Checked(episode, index, inputs, outputs))];
        return new(inputs, outputs, noise, () => chunks);
    }

    internal IEnumerable<Chunk> Read() => _read();

    private static void RequireShape(int inputs, int outputs, double? noise)
    {
        if (inputs < 0 || outputs < 1 || noise is < 0 or double.NaN or double.PositiveInfinity)
        {
            throw new KoopmanException(Fault.InvalidArgument, "Data need at least one output, and a finite noise bound of 0 or more.");
        }
    }

    private static Chunk Checked(Episode episode, int index, int inputs, int outputs)
    {
        int rows = episode.Outputs.Length / outputs;
        if (episode.Outputs.Length != rows * outputs || episode.Inputs.Length != rows * inputs)
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                $"Episode {index} has {episode.Inputs.Length} input and {episode.Outputs.Length} output values. "
                + $"Give {inputs} and {outputs} for each sample.");
        }

        return AllFinite(episode.Inputs) && AllFinite(episode.Outputs)
            ? new(episode.Inputs, episode.Outputs, StartsEpisode: true)
            : throw new KoopmanException(Fault.InvalidArgument, $"Episode {index} holds a NaN or an infinity. Split it at that sample.");
    }

    private static bool AllFinite(ReadOnlyMemory<double> values) => MemoryMarshal.ToEnumerable(values).All(double.IsFinite);
}
