namespace Fractionator;

/// <summary>
/// The heavy-oil fractionator of the Shell control problem: a gain, a lag and a dead time from each cause to each output.
/// </summary>
/// <remarks>The causes are the three inputs, the measured reflux duty, and one that is not measured. Times are in minutes.</remarks>
internal sealed class SimulatedColumn
{
    private const double Minutes = Column.SampleTime / 60;

    private static readonly double[][] Gains =
        [[4.05, 1.77, 5.88, 1.2, 1.44], [5.39, 5.72, 6.9, 1.52, 1.83], [4.38, 4.42, 7.2, 1.14, 1.26]];
    private static readonly double[][] Lags = [[50, 60, 50, 45, 40], [50, 60, 40, 25, 20], [33, 44, 19, 27, 32]];
    private static readonly double[][] DeadTimes = [[27, 28, 27, 27, 27], [18, 14, 15, 15, 15], [20, 22, 0, 0, 0]];

    private readonly double[][] _paths = [.. Gains.Select(row => new double[row.Length])];
    private readonly List<double[]> _past = [];

    public double[] Outputs => [.. _paths.Select(row => row.Sum())];

    public void Step(double[] causes)
    {
        _past.Add(causes);
        for (int output = 0; output < Gains.Length; output++)
        {
            for (int cause = 0; cause < causes.Length; cause++)
            {
                int sample = _past.Count - 1 - (int)Math.Round(DeadTimes[output][cause] / Minutes);
                double rest = sample < 0 ? 0 : Gains[output][cause] * _past[sample][cause];
                _paths[output][cause] = double.Lerp(rest, _paths[output][cause], Math.Exp(-Minutes / Lags[output][cause]));
            }
        }
    }
}
