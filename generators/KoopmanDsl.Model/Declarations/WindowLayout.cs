namespace KoopmanDsl.Model.Declarations;

/// <summary>Where each sample sits in the window ξ: the last inputs, then the last outputs, oldest first.</summary>
/// <remarks>
/// A window that uses the present reading ends with it, and holds only the inputs between its readings. A measured state is such a
/// window of one sample. In every case ξ⁺ is ξ shifted, with the present input and the predicted output appended.
/// </remarks>
internal sealed record WindowLayout(int Inputs, int Outputs, int Delay, bool IsState = false, bool UsesPresentReading = false)
{
    /// <summary>Whether the newest outputs are read before the input is chosen. The model then predicts those of the next sample.</summary>
    public bool EndsAtPresent => IsState || UsesPresentReading;

    public int InputDelay => EndsAtPresent ? OutputDelay - 1 : Delay;

    public int OutputDelay => IsState ? 1 : Delay;

    public int FirstOutput => InputDelay * Inputs;

    public int Size => FirstOutput + (OutputDelay * Outputs);

    /// <summary>The index of the first entry of the newest output sample.</summary>
    public int NewestOutput => Size - Outputs;

    /// <summary>Which signal an entry holds, and how many samples ago it was taken (0 for a present reading).</summary>
    public (bool IsInput, int Signal, int Lag) Entry(int index) => index < FirstOutput
        ? (true, index % Inputs, InputDelay - (index / Inputs))
        : (false, (index - FirstOutput) % Outputs, InputDelay - ((index - FirstOutput) / Outputs));

    /// <summary>The signal that an entry holds, counted over the inputs and then the outputs.</summary>
    public int SignalAt(int index) => Entry(index).Signal + (index < FirstOutput ? 0 : Inputs);

    /// <summary>How many samples before the predicted outputs an entry was taken.</summary>
    public int Age(int index) => Entry(index).Lag + (EndsAtPresent ? 1 : 0);

    /// <summary>The entries of ξ⁺, from those of ξ, the present input and the next output.</summary>
    public T[] Successor<T>(IReadOnlyList<T> window, IReadOnlyList<T> input, IReadOnlyList<T> output) =>
        [.. window.Take(FirstOutput).Concat(input).Skip(Inputs), .. window.Skip(FirstOutput + Outputs), .. output];

    /// <summary>The names of the entries: <c>y_1</c> is y one sample ago, and a measured state keeps its name.</summary>
    public IReadOnlyList<string> Names(IReadOnlyList<string> inputs, IReadOnlyList<string> outputs) =>
        [.. Enumerable.Range(0, Size).Select(Entry).Select(e => (e.IsInput ? inputs : outputs)[e.Signal] + (IsState ? "" : $"_{e.Lag}"))];
}
