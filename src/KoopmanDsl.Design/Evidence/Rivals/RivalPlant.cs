namespace KoopmanDsl.Design.Evidence.Rivals;

/// <summary>A rival that plays the plant, in the user's units.</summary>
/// <param name="rival">The model.</param>
/// <param name="start">Its memory at the start.</param>
/// <param name="disturbance">What is added to the outputs at each sample, as in the <see cref="History"/>.</param>
internal sealed class RivalPlant(Rival rival, double[] start, Func<int, double[]> disturbance)
{
    private readonly double[] _memory = [.. start];
    private int _sample;

    private History History => rival.History;

    /// <summary>The inputs and outputs so many samples ago.</summary>
    public (double[] Inputs, double[] Outputs) Past(int lag)
    {
        double[] signals = [.. History.Signals.Select((_, signal) => History.ToUser(signal, _memory[rival.Memory.Present(signal) + lag]))];
        return (signals[..History.Inputs], signals[History.Inputs..]);
    }

    /// <summary>The outputs of this sample, under its inputs. A rival with no direct term needs none.</summary>
    public double[] Read(ReadOnlySpan<double> inputs = default)
    {
        Place(inputs);
        double[] outputs = rival.Predict(_memory), added = disturbance(_sample);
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

    private void Place(ReadOnlySpan<double> inputs)
    {
        for (int input = 0; input < inputs.Length; input++)
        {
            _memory[rival.Memory.Present(input)] = History.FromUser(input, inputs[input]);
        }
    }
}
