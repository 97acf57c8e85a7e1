using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>The checker's own statement of the window, so that a slip in the layout that the programs share cannot pass.</summary>
/// <remarks>
/// ξ is u(k − L), …, u(k − 1), then y(k − L), …, y(k − 1), and ξ⁺ is the same at k + 1. A measured state is y(k − 1) alone.
/// With the present reading it is u(k − L + 1), …, u(k − 1), then y(k − L + 1), …, y(k), and the outputs that follow it are y(k + 1).
/// </remarks>
internal sealed class CheckedWindow(int inputs, int outputs, int inputSamples, int outputSamples)
{
    private readonly (bool IsInput, int Signal, int Age)[] _entries =
    [
        .. from isInput in new[] { true, false }
           from age in Enumerable.Range(1, isInput ? inputSamples : outputSamples).Reverse()
           from signal in Enumerable.Range(0, isInput ? inputs : outputs)
           select (isInput, signal, age),
    ];

    public CheckedWindow(LiftingDeclaration lifting)
        : this(
            lifting.Inputs.Count,
            lifting.Outputs.Count,
            lifting.IsState ? 0 : lifting.UsesPresentReading ? lifting.Delay - 1 : lifting.Delay,
            lifting.IsState ? 1 : lifting.Delay)
    {
    }

    public int Size => _entries.Length;

    /// <summary>How many entries hold inputs. They come first.</summary>
    public int Inputs => _entries.Count(entry => entry.IsInput);

    /// <summary>For each entry, what belongs to its signal.</summary>
    public T[] Signals<T>(IReadOnlyList<T> ofInputs, IReadOnlyList<T> ofOutputs) =>
        [.. _entries.Select(entry => (entry.IsInput ? ofInputs : ofOutputs)[entry.Signal])];

    /// <summary>ξ⁺. The youngest entry of each signal is the one that is given, and any other entry was one younger in ξ.</summary>
    public T[] Next<T>(IReadOnlyList<T> window, IReadOnlyList<T> input, IReadOnlyList<T> output) =>
    [
        .. _entries.Select(entry => entry.Age == 1
            ? (entry.IsInput ? input : output)[entry.Signal]
            : window[Array.IndexOf(_entries, entry with { Age = entry.Age - 1 })]),
    ];
}
