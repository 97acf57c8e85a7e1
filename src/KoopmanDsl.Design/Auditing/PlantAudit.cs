using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.Auditing.AuditThresholds;
using static KoopmanDsl.Design.Auditing.RoutineLog;

namespace KoopmanDsl.Design.Auditing;

/// <summary>A path's change, beside the least that counts as one.</summary>
/// <param name="Path">The change.</param>
/// <param name="Allowance">The radius of the proof's set, as a share of the model's response.</param>
/// <param name="LongestDelay">The change of the dead time that the set allows or a loop would not feel, in samples.</param>
internal sealed record JudgedPath(PathChange Path, double Allowance, double LongestDelay)
{
    public double LowestGain => Math.Min(LeastGain, 1 - Allowance);

    public double HighestGain => Math.Max(MostGain, 1 + Allowance);

    /// <summary>The change that is nearest to none, of those that the log cannot rule out.</summary>
    public PathChange Least =>
        Path with { GainInService = 1 + Less(Path.GainInService - 1, 2 * Path.GainDoubt), Delay = Less(Path.Delay, 2 * Path.DelayDoubt) };

    public bool IsShown => Path.GainDoubt < GainShown && Path.DelayDoubt < 2 * LongestDelay;

    public bool HasOtherGain => Math.Abs(Path.Gain - 1) > 2 * Path.GainDoubt && (Path.Gain < LowestGain || Path.Gain > HighestGain);

    public bool HasOtherDelay =>
        Math.Abs(Path.Delay) > Math.Max(2 * Path.DelayDoubt, LongestDelay) && Math.Abs(Path.Gain) > 2 * Path.GainDoubt;

    private static double Less(double change, double doubt) => Math.CopySign(Math.Max(Math.Abs(change) - doubt, 0), change);
}

/// <summary>Whether a log shows another plant than the design allowed for.</summary>
internal sealed class PlantAudit
{
    private readonly RoutineLog _log;
    private readonly StoredLoop _loop;

    // The noise from one reading to the next. A model's own error in a violent swing is smooth, and adds little to it.
    private readonly (double Now, double Then)[] _roughness;

    public PlantAudit(RoutineLog log, CancellationToken cancellation)
    {
        (_log, _loop, Expected) = (log, log.Loop, log.Loop.Expect(log.Signals));
        List<(int Start, int Length)> moves = _loop.Settling is null ? [] : Moves.In(log, [.. Expected.Times.Select(times => times.Pace)]);
        Measured = new(Expected, log.Signals, moves.Count > 0 ? moves : log.Signals.Episodes, _loop.OwnLog, cancellation);
        Paths = [.. Measured.Paths.Where(path => path.Frequency > 0).Select(Judged)];
        double[][] own = Expected.Predict(_loop.OwnLog);
        int Stretch(ChangeFit fit) => Math.Max(Math.Min(2 * fit.RowsPerBlock, _loop.OwnLog.Rows / 2), ShortestStretch);
        Noises = [.. Measured.Fits.Select((fit, output) => Noise(fit, output, own[output], Stretch(fit)))];
        _roughness = [.. Measured.Fits.Select((fit, output) => Noise(fit, output, own[output], stretch: 3))];
        IsMoved = _loop.Settling is null ? Enumerable.Range(0, Noises.Length).Any(IsUpset) : moves.Count > 0;
        Judge(cancellation);
    }

    public Expectation Expected { get; }

    public PlantChanges Measured { get; }

    /// <summary>Those whose input moves in the log, and moves the output in the model.</summary>
    public JudgedPath[] Paths { get; }

    /// <summary>Each output's, in this log and in the design's.</summary>
    public (double Now, double Then)[] Noises { get; }

    public List<AuditFinding> Changes { get; } = [];

    /// <summary>One for each output of which the log shows too little.</summary>
    public List<AuditFinding> Unknowns { get; } = [];

    /// <summary>Those from which something can be concluded.</summary>
    public List<JudgedPath> Shown { get; } = [];

    /// <summary>It is asked only of a plant that shows no larger change.</summary>
    public ProofCover Cover { get; private set; }

    /// <summary>Whether anything but feedback moves the loop in this log.</summary>
    private bool IsMoved { get; }

    private void Judge(CancellationToken cancellation)
    {
        int[] outputs = [.. Enumerable.Range(0, Noises.Length)];
        JudgedPath[] paths = [.. Paths.Where(path => IsMoved || (IsUpset(path.Path.Output) && IsBeyondDoubt(path.Path)))];
        Shown.AddRange(paths.Where(path => path.IsShown || path.HasOtherGain || path.HasOtherDelay));
        Changes.AddRange(paths.Where(path => path.HasOtherGain).Select(judged => OtherGain(judged.Path)));
        Changes.AddRange(paths.Where(path => path.HasOtherDelay).Select(judged => OtherDelay(judged.Path)));
        Changes.AddRange(Measured.Faults.Where(IsNew).Where(IsBelieved).Select(Sticking));
        Changes.AddRange(outputs.Where(IsNoisier).Select(Noisier));
        double? breaches = _loop.Breaches(_log.Signals);
        if (breaches is > Breaches and double share)
        {
            string words = $"The model errs by more than the proof assumes at {Percent(share)} of the samples in the certified region.";
            Changes.Add(new(AuditFindingKind.Bound, _log.OutputName(0), share, words));
        }

        int[] judged = _loop.Tracked.Length > 0 ? [.. _loop.Tracked.Select(signal => signal - _loop.Drivers)] : outputs;
        int[] unknown = [.. judged.Where(output => !IsMoved || !Shown.Any(path => path.Path.Output == output))];

        // An input reaches some states only through others, so one path that shows will do for a regulator.
        bool isKnown = _loop.Tracked.Length == 0 && unknown.Length < judged.Length;
        Unknowns.AddRange(isKnown || Changes.Count > 0 ? [] : unknown.Select(Quiet));
        if (Changes.Count == 0 && Unknowns.Count == 0)
        {
            Cover = breaches is null ? HoldAgainstProof(cancellation) : ProofCover.Stored;
        }
    }

    /// <summary>However small a change is, the plant does not fit unless the law is proven for it.</summary>
    private ProofCover HoldAgainstProof(CancellationToken cancellation)
    {
        ProofCover CoverOf(Func<JudgedPath, PathChange> change) => _loop.Cover(_log.Signals, [.. Shown.Select(change)], cancellation);
        if (CoverOf(judged => judged.Path) is not ProofCover.Outside and var cover)
        {
            return cover;
        }

        PathChange furthest = Shown.Select(judged => judged.Path).MaxBy(path => path.Error(path.Frequency).Magnitude)!;
        if (CoverOf(judged => judged.Least) == ProofCover.Outside)
        {
            bool isGain = Math.Abs(furthest.GainInService - 1) > Math.Abs(furthest.Delay * furthest.Frequency);
            Changes.Add(isGain ? OtherGain(furthest with { Gain = furthest.GainInService }) : OtherDelay(furthest));
        }
        else
        {
            Unknowns.Add(Quiet(furthest.Output));
        }

        return ProofCover.Outside;
    }

    private JudgedPath Judged(PathChange path)
    {
        double felt = Math.Min(DelayOfLag * Expected.Times[path.Output].Lag, DelayOfSettling * (_loop.Settling ?? 0));
        (double gain, double delay) = _loop.Allowance(_log.Signals, path) is var set && double.IsFinite(set.Gain) ? set : default;
        return new(path, gain, Math.Max(Math.Max(felt, delay), LeastDelay));
    }

    private (double Now, double Then) Noise(ChangeFit fit, int output, double[] own, int stretch)
    {
        ProcessLog then = _loop.OwnLog;
        double[] ownErrors = then.Columns[_loop.Drivers + output];
        ownErrors = own.All(double.IsFinite) ? ModelOutputs.Difference(ownErrors, own) : ownErrors;
        double now = PlantChanges.Scatter(fit.Errors(), _log.Signals.Episodes, stretch);
        return (now, PlantChanges.Scatter(ownErrors, then.Episodes, stretch));
    }

    private bool IsUpset(int output) =>
        _log.Readings(output).Max() - _log.Readings(output).Min() > UpsetOverNoise * Math.Max(Noises[output].Now, _log.Resolution(output));

    // Feedback passes for a small gain that explains little, or for an answer that comes before its cause.
    private static bool IsBeyondDoubt(PathChange path) =>
        path.GainDoubt < PlainDoubt * path.Gain && path.Explained > (IsEarly(path) ? EarlyShare : PlainShare);

    private static bool IsEarly(PathChange path) => path.Delay <= -1;

    private bool IsBelieved(ActuatorFault fault) => IsMoved
        || Paths.Any(judged => judged.Path.Input == fault.Input && IsUpset(judged.Path.Output) && !IsEarly(judged.Path));

    private bool IsNoisier(int output) => Noises[output].Now > NoiseFactor * Math.Max(Noises[output].Then, _log.Resolution(output))
        && _roughness[output].Now > NoiseFactor * _roughness[output].Then;

    private bool IsNew(ActuatorFault fault) => !_loop.Faults.Any(
        known => known.Input == fault.Input && known.Kind == fault.Kind && fault.Size <= 2 * known.Size);

    private string Route(PathChange path) => $"from '{_loop.Signals[path.Input].Name}' to '{_log.OutputName(path.Output)}'";

    private AuditFinding OtherGain(PathChange path) => new(
        AuditFindingKind.Gain,
        _log.OutputName(path.Output),
        path.Gain,
        $"The gain {Route(path)} is {Number(path.Gain)} times the model's"
        + (path.Gain > 1 ? ", so the loop is nearer to instability."
            : path.Gain > 2 * path.GainDoubt ? ", so the loop is slower."
            : ". Check the actuator, the sensor and their wiring."));

    private AuditFinding OtherDelay(PathChange path) => new(
        AuditFindingKind.DeadTime,
        _log.OutputName(path.Output),
        _log.Time(path.Delay),
        $"The dead time {Route(path)} is {_log.Span(Math.Abs(path.Delay))} {(path.Delay > 0 ? "longer" : "shorter")} "
        + "than the model's.");

    private AuditFinding Sticking(ActuatorFault fault) => new(
        AuditFindingKind.Sticking,
        _loop.Signals[fault.Input].Name,
        fault.Size,
        ActuatorWording.Sticking(_loop.Signals[fault.Input], fault.Size));

    private AuditFinding Noisier(int output) => new(
        AuditFindingKind.Noise,
        _log.OutputName(output),
        Noises[output].Now / Math.Max(Noises[output].Then, _log.Resolution(output)),
        $"The noise on '{_log.OutputName(output)}' is {Number(Noises[output].Now)}, and was {Number(Noises[output].Then)} "
        + "in the design's log. Check the sensor and its wiring.");

    private AuditFinding Quiet(int output) => new(
        AuditFindingKind.Quiet,
        _log.OutputName(output),
        0,
        $"'{_log.OutputName(output)}' moves too little beside its noise and its loads. " + (_loop.Settling is { } settling
            ? $"Log a few steps of its set point, up and down, each held for {_log.Span(2 * settling)} or more."
            : "Log the loop while it recovers from a few upsets."));
}
