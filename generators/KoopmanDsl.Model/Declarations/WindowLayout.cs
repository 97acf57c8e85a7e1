namespace KoopmanDsl.Model.Declarations;

/// <summary>Where each sample sits in the window ξ: the last inputs, then the last outputs, oldest first.</summary>
/// <remarks>
/// A measured state is the window with no inputs and one sample of outputs, whose "newest output" is the next state.
/// So in either case ξ⁺ is ξ shifted, with the present input and the predicted output appended.
/// </remarks>
internal sealed record WindowLayout(int Inputs, int Outputs, int Delay, bool IsState = false)
{
    public int InputDelay => IsState ? 0 : Delay;

    public int OutputDelay => IsState ? 1 : Delay;

    public int FirstOutput => InputDelay * Inputs;

    public int Size => FirstOutput + (OutputDelay * Outputs);

    /// <summary>The index of the first entry of the newest output sample.</summary>
    public int NewestOutput => Size - Outputs;

    /// <summary>Which signal an entry holds, and how many samples ago it was taken (0 for a measured state).</summary>
    public (bool IsInput, int Signal, int Lag) Entry(int index) => index < FirstOutput
        ? (true, index % Inputs, Delay - (index / Inputs))
        : (false, (index - FirstOutput) % Outputs, IsState ? 0 : Delay - ((index - FirstOutput) / Outputs));

    /// <summary>The entries of ξ⁺, from those of ξ, the present input and the next output.</summary>
    public T[] Successor<T>(IReadOnlyList<T> window, IReadOnlyList<T> input, IReadOnlyList<T> output) =>
        [.. window.Take(FirstOutput).Concat(input).Skip(Inputs), .. window.Skip(FirstOutput + Outputs), .. output];

    /// <summary>The names of the entries: <c>y_1</c> is y one sample ago, and a measured state keeps its name.</summary>
    public IReadOnlyList<string> Names(IReadOnlyList<string> inputs, IReadOnlyList<string> outputs) =>
        [.. Enumerable.Range(0, Size).Select(Entry).Select(e => (e.IsInput ? inputs : outputs)[e.Signal] + (IsState ? "" : $"_{e.Lag}"))];
}
