namespace KoopmanDsl.Logs.Episodes;

/// <summary>Takes the wraps out of the outputs that have a period, by adding whole turns.</summary>
/// <remarks>Every episode starts within half a turn of the log's first reading, so that all of them count their turns alike.</remarks>
internal sealed class Unwrapping(LogOptions options)
{
    private readonly double?[] _periods = options.BySignal(options.Period)[options.Inputs.Count..];
    private readonly double?[] _anchors = new double?[options.Outputs.Count];
    private readonly double[] _previous = new double[options.Outputs.Count], _turns = new double[options.Outputs.Count];

    /// <summary>The whole turns that bring a reading nearest to another, or 0 if it has no period.</summary>
    public static double Turns(double reading, double near, double? period) =>
        period is { } turn && double.IsFinite(reading - near) ? turn * Math.Round((near - reading) / turn) : 0;

    public IEnumerable<RowBlock> Follow(IEnumerable<RowBlock> blocks) =>
        Array.TrueForAll(_periods, period => period is null) ? blocks : blocks.Select(Unwrap);

    private RowBlock Unwrap(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            Span<double> readings = block.Values(row)[block.Inputs..];
            for (int output = 0; output < readings.Length; output++)
            {
                // Rows that were joined on time have been unwrapped within each episode, before they were interpolated.
                double anchor = _anchors[output] ??= Anchor(output, readings[output]);
                if (block[row].Starts || !block.IsAssembled)
                {
                    _turns[output] = Turns(readings[output], block[row].Starts ? anchor : _previous[output], _periods[output]);
                }

                _previous[output] = readings[output] += _turns[output];
            }
        }

        return block;
    }

    // A log from 0 to 360 may be declared from −180 to 180.
    private double Anchor(int output, double first) => options.OutputRanges?[output] is var (min, max) && (first < min || first > max)
        ? first + Turns(first, (min + max) / 2, _periods[output])
        : first;
}
