using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>A rival that plays the plant, in the user's units.</summary>
/// <param name="rival">The model.</param>
/// <param name="start">Its memory at the start.</param>
/// <param name="disturbance">What is added to the outputs at each sample, as in the <see cref="History"/>.</param>
internal sealed class RivalPlant(Rival rival, double[] start, Func<int, double[]>? disturbance = null)
{
    private readonly double[] _memory = [.. start];
    private int _sample;

    private History History => rival.History;

    /// <summary>A regulator's window.</summary>
    public double[] Window(WindowLayout layout) => [.. Enumerable.Range(0, layout.Size).Select(layout.Entry).Select(entry =>
    {
        int signal = entry.Signal + (entry.IsInput ? 0 : History.Inputs);
        return History.ToUser(signal, _memory[rival.Memory.Present(signal) + Math.Max(entry.Lag, 1)]);
    })];

    /// <summary>The outputs of this sample, under its inputs. A rival with no direct term needs none.</summary>
    public double[] Read(ReadOnlySpan<double> inputs = default)
    {
        Place(inputs);
        double[] outputs = rival.Predict(_memory), added = disturbance?.Invoke(_sample) ?? new double[outputs.Length];
        for (int output = 0, signal = History.Inputs; output < outputs.Length; output++, signal++)
        {
            outputs[output] = History.ToUser(signal, _memory[rival.Memory.Present(signal)] = outputs[output] + added[output]);
        }

        return outputs;
    }

    /// <summary>Ends the sample that has been read. An input that is not given keeps its value.</summary>
    public void Apply(ReadOnlySpan<double> inputs)
    {
        Place(inputs);
        rival.Memory.Advance(_memory);
        _sample++;
    }

    /// <summary>Takes back the inputs of the last sample, which a rival with no direct term has not answered yet.</summary>
    public void Replace(ReadOnlySpan<double> inputs)
    {
        for (int input = 0; input < inputs.Length; input++)
        {
            rival.Memory.Replace(_memory, input, History.FromUser(input, inputs[input]));
        }
    }

    private void Place(ReadOnlySpan<double> inputs)
    {
        for (int input = 0; input < inputs.Length; input++)
        {
            _memory[rival.Memory.Present(input)] = History.FromUser(input, inputs[input]);
        }
    }
}
