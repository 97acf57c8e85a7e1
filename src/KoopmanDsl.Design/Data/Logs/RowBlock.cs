namespace KoopmanDsl.Design;

/// <summary>A run of complete rows of one file.</summary>
internal sealed class RowBlock(int inputs, int outputs)
{
    public const int Capacity = 4096;

    public double[] Inputs { get; } = new double[Capacity * inputs];

    public double[] Outputs { get; } = new double[Capacity * outputs];

    public double[] Times { get; } = new double[Capacity];

    public long[] Lines { get; } = new long[Capacity];

    /// <summary>Whether each row follows a gap, a change of episode or the start of the file.</summary>
    public bool[] Starts { get; } = new bool[Capacity];

    public int Count { get; set; }

    public Chunk Slice(int first, int end) =>
        new(Inputs.AsMemory((first * inputs)..(end * inputs)), Outputs.AsMemory((first * outputs)..(end * outputs)), Starts[first]);
}
