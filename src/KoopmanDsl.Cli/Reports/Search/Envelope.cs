namespace KoopmanDsl.Cli.Reports;

/// <summary>
/// A series of any length in few points. It keeps the extremes of each group of samples, so a spike stays in the picture.
/// </summary>
internal sealed class Envelope
{
    private const int MostGroups = 1000;

    private List<((double X, double Y) Low, (double X, double Y) High)> _groups = [];
    private long _count, _stride = 1;

    public IEnumerable<(double X, double Y)> Points => _groups.SelectMany(group => new[] { group.Low, group.High }.Distinct().Order());

    public void Add(double value)
    {
        if (_count == MostGroups * _stride)
        {
            (_groups, _stride) = ([.. _groups.Chunk(2).Select(pair => Merged(pair[0], pair[1]))], 2 * _stride);
        }

        (double X, double Y) point = (_count, value);
        if (_count++ % _stride == 0)
        {
            _groups.Add((point, point));
        }
        else
        {
            _groups[^1] = Merged(_groups[^1], (point, point));
        }
    }

    private static ((double, double), (double, double)) Merged(
        ((double X, double Y) Low, (double X, double Y) High) first, ((double X, double Y) Low, (double X, double Y) High) second) =>
        (second.Low.Y < first.Low.Y ? second.Low : first.Low, second.High.Y > first.High.Y ? second.High : first.High);
}
