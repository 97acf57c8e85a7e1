using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Simulation;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Auditing.AuditThresholds;
using static KoopmanDsl.Design.Auditing.RoutineLog;

namespace KoopmanDsl.Design.Auditing;

/// <summary>How a loop behaves in a log: whether it oscillates or stays at a limit, and how its error compares with the model's.</summary>
internal sealed class LoopAudit
{
    private readonly RoutineLog _log;
    private readonly StoredLoop _loop;
    private readonly PlantAudit _plant;

    public LoopAudit(RoutineLog log, PlantAudit plant, CancellationToken cancellation)
    {
        (_log, _loop, _plant) = (log, log.Loop, plant);
        Replayed = log.SetPoints.Length > 0 ? Replay(cancellation) : null;
        int[] outputs = [.. Enumerable.Range(0, _loop.Lifting.Outputs.Count)];
        IEnumerable<AuditFinding?> all =
            [.. outputs.Select(Swing), .. Enumerable.Range(0, _loop.Inputs).Select(Limits), .. outputs.Select(Error)];
        Findings = [.. all.OfType<AuditFinding>()];
    }

    public AuditFinding[] Findings { get; }

    /// <summary>Each output of the model's loop, through the logged set points and disturbances. NaN where it was not run.</summary>
    public double[][]? Replayed { get; }

    private double[][] Replay(CancellationToken cancellation)
    {
        double[][] outputs = [.. _loop.Lifting.Outputs.Select(_ => Enumerable.Repeat(double.NaN, _log.Signals.Rows).ToArray())];
        (double[][] disturbances, double[] noLoads) = (_log.Signals.Columns[_loop.Inputs.._loop.Drivers], new double[_loop.Inputs]);
        Stage StageAt(int row) => new([.. _log.SetPoints.Select(points => points[row])], noLoads, [.. disturbances.Select(d => d[row])]);
        int left = MostReplayed;
        foreach ((int start, int length) in _log.Signals.Episodes.Where(run => run.Length >= LeastEpisode).TakeWhile(_ => left > 0))
        {
            foreach ((int k, RunRow row) in _loop.Run([.. Enumerable.Range(start, Math.Min(length, left)).Select(StageAt)]).Index())
            {
                cancellation.ThrowIfCancellationRequested();
                for (int output = 0; output < outputs.Length; output++)
                {
                    outputs[output][start + k] = row.Signals[_loop.Drivers + output];
                }
            }

            left -= length;
        }

        return outputs;
    }

    /// <summary>That in the design's log, whose episodes may have been too short to show it.</summary>
    private double OwnNoise(int output) => double.MaxNumber(_plant.Noises[output].Then, _log.Resolution(output));

    private AuditFinding? Swing(int output)
    {
        OutputTimes times = _plant.Expected.Times[output];
        int block = (int)Math.Max(Math.Min(times.DeadTime / 2, _plant.Measured.Fits[output].RowsPerBlock), 1);
        double longest = _log.SetPoint(output) is null ? LongestPeriod(output) : double.PositiveInfinity;
        Oscillation? found = _log.Signals.Episodes.Where(run => run.Length >= LeastRows)
            .Select(run => Oscillation.In(Unasked(output, run.Start..(run.Start + run.Length)), block))
            .Where(swing => swing?.Period < longest && swing.Amplitude > SwingOverNoise * OwnNoise(output))
            .MaxBy(swing => swing!.Amplitude);
        return found is null ? null : new(
            AuditFindingKind.Oscillation,
            _log.OutputName(output),
            _log.Time(found.Period),
            $"'{_log.OutputName(output)}' oscillates by about ±{Number(found.Amplitude)}, with a period of {_log.Span(found.Period)}. "
            + "If that goes on with the loop in manual, it comes from a load.");
    }

    /// <summary>That of the loop's own swings. A dead time that has grown adds four times its growth.</summary>
    private double LongestPeriod(int output) => (PeriodOfSettling * (_loop.Settling ?? _log.Signals.Rows))
        + (4 * _plant.Paths.Where(to => to.Path.Output == output && to.HasOtherDelay).Select(to => to.Path.Delay).Append(0).Max());

    /// <summary>An episode's readings, less what was asked of them: the model's response, the set point, or a running median.</summary>
    private IEnumerable<double> Unasked(int output, Range rows)
    {
        double[] readings = _log.Readings(output)[rows];
        if (_log.SetPoint(output) is { } points)
        {
            return readings.Zip(Replayed![output][rows], points[rows])
                .Select(at => at.First - (double.IsNaN(at.Second) ? at.Third : at.Second));
        }

        return readings.Chunk((int)Math.Min(2 * LongestPeriod(output), readings.Length))
            .SelectMany(part => part.Median() is var level ? part.Select(reading => reading - level) : []);
    }

    private AuditFinding? Limits(int input)
    {
        (Signal signal, double[] commands) = (_loop.Signals[input], _log.Signals.Columns[input]);
        double near = AtLimit * (signal.Max - signal.Min);
        (double low, double high) =
            (commands.Average(u => u <= signal.Min + near ? 1.0 : 0), commands.Average(u => u >= signal.Max - near ? 1.0 : 0));
        return low + high < LongAtLimit ? null : new(
            AuditFindingKind.AtLimit,
            signal.Name,
            low + high,
            $"'{signal.Name}' is at a limit for {Percent(low + high)} of the time: "
            + Invariant($"{Percent(low)} at {signal.Min} and {Percent(high)} at {signal.Max}. The certificate does not cover that time."));
    }

    private AuditFinding? Error(int output)
    {
        int[] rows = [.. Enumerable.Range(0, _log.Signals.Rows).Where(row => Replayed is not null && !double.IsNaN(Replayed[output][row]))];
        if (_log.SetPoint(output) is not { } points || rows.Length == 0)
        {
            return null;
        }

        double Off(double[] values) => rows.Select(row => values[row] - points[row]).RootMeanSquare();
        (double error, double expected) = (Off(_log.Readings(output)), double.Hypot(Off(Replayed![output]), OwnNoise(output)));
        return new(
            AuditFindingKind.Error,
            _log.OutputName(output),
            error / expected,
            $"The RMS error of '{_log.OutputName(output)}' is {Number(error)}. On the model, with the same set points, "
            + $"the design's noise and no load, it is {Number(expected)}.");
    }
}
