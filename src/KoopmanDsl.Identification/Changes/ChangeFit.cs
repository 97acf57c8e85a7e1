using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Changes.ChangeThresholds;
using static KoopmanDsl.Identification.Compact.CompactThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Identification.Changes;

/// <summary>How an output's answer to an input differs from the model's. A doubt is the half width of what a log allows.</summary>
/// <param name="Input">The input.</param>
/// <param name="Output">The output, counted among the outputs.</param>
/// <param name="Gain">The plant's over the model's.</param>
/// <param name="GainDoubt">Its doubt.</param>
/// <param name="Delay">The samples by which the plant answers later.</param>
/// <param name="DelayDoubt">Its doubt.</param>
/// <param name="Frequency">That at which the log shows the path best, in radians a sample.</param>
internal sealed record PathChange(int Input, int Output, double Gain, double GainDoubt, double Delay, double DelayDoubt, double Frequency)
{
    /// <summary>The power of the path's part, over that of what is left unexplained.</summary>
    public double Explained { get; init; }

    /// <summary>The gain over the log's own moves. It is another if the actuator is curved, and worked elsewhere for the model.</summary>
    public double GainInService { get; init; } = Gain;

    /// <summary>The response in service less the model's at a frequency, as a share of it.</summary>
    public Complex Error(double frequency) => Complex.FromPolarCoordinates(GainInService, -frequency * Delay) - 1;
}

/// <summary>Fits y = the model's output, with each input's part scaled and delayed + a load that wanders + noise.</summary>
/// <remarks>The errors are whitened as a compact model's are, which keeps the fit right under feedback.</remarks>
internal sealed class ChangeFit
{
    private readonly BlockedLog _blocks;
    private readonly IReadOnlyList<(int Start, int Length)> _episodes;
    private readonly OutputTimes _times;
    private readonly int _output;
    private readonly double[][] _parts;
    private readonly double[] _rest;
    private readonly Trial _best;

    /// <param name="expected">The model.</param>
    /// <param name="log">The log, with the stretches that count as its episodes.</param>
    /// <param name="model">The model's outputs over all of it.</param>
    /// <param name="output">The output.</param>
    /// <param name="near">A fit of the same readings. Its noise and its dead times are kept, and only the gains are fitted.</param>
    public ChangeFit(Expectation expected, ProcessLog log, ModelOutputs model, int output, ChangeFit? near = null)
    {
        (_times, _output, _parts) = (expected.Times[output], output, [.. model.Parts.Select(part => part[output])]);
        _blocks = near?._blocks ?? Blocks(expected, log, output);
        _episodes = model.Episodes;
        _rest = _parts.Aggregate(model.Whole[output], ModelOutputs.Difference);
        _best = near is null ? Search(expected.IsFreeRun) : Try(near._best.Whitener, near._best.Delays);
    }

    /// <summary>−2·ln(likelihood), but for a constant.</summary>
    public double Deviance => _best.Deviance;

    public int BlockCount => _blocks.Blocks;

    public int RowsPerBlock => _blocks.RowsPerBlock;

    private ProcessLog Log => _blocks.Log;

    private double[] Readings => Log.Columns[_blocks.Window.Drivers + _output];

    private double[] Target => field ??= _blocks.Means(_output, ModelOutputs.Difference(Readings, _rest));

    /// <summary>The readings less the changed model's output, at every row.</summary>
    public double[] Errors()
    {
        double[] errors = ModelOutputs.Difference(Readings, _rest);
        foreach ((int input, double gain) in _best.Gains.Index())
        {
            VectorOps.AddScaled(-gain, Delayed(input, _best.Delays[input]), errors);
        }

        return errors;
    }

    public PathChange[] Paths()
    {
        int inputs = _parts.Length;
        double[][] columns = Columns(_best.Whitener, _best.Delays);
        double[][] later = Columns(_best.Whitener, [.. _best.Delays.Select(delay => delay + 1)]);
        double[][] slopes = [.. later.Zip(columns, ModelOutputs.Difference)];
        Matrix<double> covariance = _best.Variance * Estimate.Gram([.. columns, .. slopes]).Inverted();
        double Doubt(int parameter) => Math.Sqrt(Edge * covariance[parameter, parameter]);
        return [.. _best.Gains.Select((gain, i) => new PathChange(
            i,
            _output,
            gain,
            Doubt(i),
            _best.Delays[i],
            Doubt(inputs + i) / Math.Abs(gain),
            VectorOps.Norm(slopes[i]) / VectorOps.Norm(columns[i]))
        {
            Explained = gain * gain * VectorOps.SquaredNorm(columns[i]) / (BlockCount * _best.Variance),
        })];
    }

    private static BlockedLog Blocks(Expectation expected, ProcessLog log, int output)
    {
        int room = Math.Min(log.Episodes.Sum(run => run.Length) / LeastBlocks, log.Episodes.Max(run => run.Length) / LeastBlocksPerEpisode);
        int rows = Math.Max(Math.Min((int)(expected.Times[output].Pace / BlocksPerResponse), room), 1);
        int disturbances = log.Columns.Length - expected.Inputs - expected.Times.Length;
        return new(log, new(expected.Inputs, disturbances, 1, 0, [.. log.Columns.Select((_, i) => log.Scaling(i))]), 1, rows);
    }

    private Trial Search(bool isFreeRun)
    {
        // A routine log begins in mid-operation, so a free run's start is not known.
        double lag = Math.Min(_times.Lag / RowsPerBlock, SlowestLag * _blocks.Longest);
        PathGuess path = isFreeRun ? new(Shape.Lag, _times.DeadTime / RowsPerBlock, Math.Max(lag, QuickestLag)) : PathGuess.None;
        Hypothesis start = new([path, .. _parts.Skip(1).Select(_ => PathGuess.None)], StartKind.AnyState);
        List<Whitener> noises = [new(_blocks, start)];
        for (double corner = Hypothesis.LowestCorner(_blocks); corner < HighestScanned; corner *= CornerGrowth)
        {
            noises.AddRange(Colours.Select(colour => new Whitener(_blocks, start with { Corner = corner, Colour = colour })));
        }

        Trial Likeliest(double[] delays)
        {
            double[][] means = Means(delays);
            return noises.Select(noise => Try(noise, delays, means)).MinBy(trial => trial.Deviance)!;
        }

        Trial best = Likeliest(new double[_parts.Length]);
        for (int round = 0; round < Rounds; round++)
        {
            best = Likeliest(Enumerable.Range(0, _parts.Length).Aggregate(best, WithBestDelay).Delays);
        }

        return best;
    }

    private Trial WithBestDelay(Trial from, int input)
    {
        (double least, double most) = (-_times.DeadTime - 1, Math.Min(_times.DeadTime + (2 * _times.Pace), _blocks.Longest * RowsPerBlock));
        double[][] means = Means(from.Delays);
        Trial At(double delay)
        {
            double[] delays = [.. from.Delays];
            delays[input] = Math.Clamp(delay, least, most);
            means[input] = _blocks.Means(_output, Delayed(input, delays[input]));
            return Try(from.Whitener, delays, means);
        }

        double spacing = (most - least) / ScannedDelays;
        Trial Refined(Trial rough) => Enumerable.Range(1, Halvings).Select(halving => Math.ScaleB(spacing, -halving)).Aggregate(
            rough, (best, step) => new[] { best, At(best.Delays[input] - step), At(best.Delays[input] + step) }.MinBy(t => t.Deviance)!);

        // A loop that oscillates looks the same half a period later with the other sign, so the smaller change is preferred.
        double Score(Trial trial) =>
            trial.Deviance + (trial.Gains[input] < 0 ? ReversalPrice : 0) + (DelayPrice * Math.Abs(trial.Delays[input]) / _times.Pace);
        Trial[] scan = [.. Enumerable.Range(0, ScannedDelays + 1).Select(i => At(least + (i * spacing)))];
        IEnumerable<Trial> valleys =
            scan.Where((trial, i) => scan.Take(Math.Max(i - 1, 0)..(i + 2)).All(t => t.Deviance >= trial.Deviance));
        return valleys.OrderBy(trial => trial.Deviance).Take(Valleys).Prepend(from).Select(Refined).MinBy(Score)!;
    }

    private Trial Try(Whitener whitener, double[] delays, double[][]? means = null)
    {
        (double[][] columns, double[] residuals) = ([.. (means ?? Means(delays)).Select(whitener.Apply)], whitener.Apply(Target));
        double[] gains = Estimate.Regress(columns, residuals);
        foreach ((double gain, double[] column) in gains.Zip(columns))
        {
            VectorOps.AddScaled(-gain, column, residuals);
        }

        double floor = ProcessThresholds.GoodSensorNoise * ProcessThresholds.GoodSensorNoise / RowsPerBlock;
        double variance = (VectorOps.SquaredNorm(residuals) / BlockCount) + floor;
        double deviance = (BlockCount * Math.Log(variance)) + whitener.LogDeterminant;
        return new(whitener, delays, gains, variance, double.IsFinite(deviance) ? deviance : double.PositiveInfinity);
    }

    private double[][] Means(double[] delays) => [.. delays.Select((delay, input) => _blocks.Means(_output, Delayed(input, delay)))];

    private double[][] Columns(Whitener whitener, double[] delays) => [.. Means(delays).Select(whitener.Apply)];

    /// <summary>An input's part so many samples later. Beyond an episode's ends it stands still.</summary>
    private double[] Delayed(int input, double delay)
    {
        (double[] part, double[] delayed, int whole) = (_parts[input], new double[Log.Rows], (int)Math.Floor(delay));
        foreach ((int start, int length) in _episodes)
        {
            for (int row = start, last = start + length - 1; row <= last; row++)
            {
                (int newer, int older) = (Math.Clamp(row - whole, start, last), Math.Clamp(row - whole - 1, start, last));
                delayed[row] = double.Lerp(part[newer], part[older], delay - whole);
            }
        }

        return delayed;
    }

    private sealed record Trial(Whitener Whitener, double[] Delays, double[] Gains, double Variance, double Deviance);
}
