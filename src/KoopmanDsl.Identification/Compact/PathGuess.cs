using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Which factors a path has. An integrator is a very slow lag.</summary>
internal enum Shape
{
    None,
    Lag,

    /// <summary>Two lags, or a ringing pair.</summary>
    Pair,
    LagAndDoubleLag,
    PairWithZero,
    LagAndPair,
    LagAndPairWithZero,

    /// <summary>A pair, and beside it a slow mode.</summary>
    LagBesidePair,
}

/// <summary>What an actuator does to its command.</summary>
internal enum ActuatorKind
{
    Straight,
    Bent,
    ClippedAbove,
    ClippedBelow,
}

/// <summary>A number of a path that is searched for. The gain is not, since the errors are linear in it.</summary>
internal enum PathParameter
{
    DeadTime,
    Lag,
    Sum,
    Quick,
    Lead,
    LagShare,
    Actuator,
}

/// <summary>A path during the search. Its times are in blocks, and mean what those of a <see cref="ResponsePath"/> do.</summary>
internal sealed record PathGuess(Shape Shape, double DeadTime = 0, double Lag = 0, double Sum = 0, double Quick = 0, double Lead = 0)
{
    public static PathGuess None { get; } = new(Shape.None);

    public double LagShare { get; init; }

    public ActuatorKind Actuator { get; init; }

    /// <summary>From −1 to 1: the change of a bent actuator's slope to the top of its range, or where in that range it clips.</summary>
    public double Setting { get; init; }

    /// <summary>Whether it rings faster than blocks can show. It would fit some noise, with a peak that no loop bears.</summary>
    public bool IsAliased => Path.Quick > Sum && Math.PI * Math.Sqrt(Sum * Quick) < 1;

    public IEnumerable<PathParameter> Parameters => Actuator == ActuatorKind.Straight ? Times : Times.Append(PathParameter.Actuator);

    private PathParameter[] Times => Shape switch
    {
        Shape.None => [],
        Shape.Lag => [PathParameter.DeadTime, PathParameter.Lag],
        Shape.Pair => [PathParameter.DeadTime, PathParameter.Sum, PathParameter.Quick],
        Shape.LagAndDoubleLag => [PathParameter.DeadTime, PathParameter.Lag, PathParameter.Sum],
        Shape.PairWithZero => [PathParameter.DeadTime, PathParameter.Sum, PathParameter.Quick, PathParameter.Lead],
        Shape.LagAndPair => [PathParameter.DeadTime, PathParameter.Lag, PathParameter.Sum, PathParameter.Quick],
        Shape.LagBesidePair => [PathParameter.DeadTime, PathParameter.Lag, PathParameter.Sum, PathParameter.Quick, PathParameter.LagShare],
        _ => [PathParameter.DeadTime, PathParameter.Lag, PathParameter.Sum, PathParameter.Quick, PathParameter.Lead],
    };

    /// <summary>The path at unit gain, in blocks.</summary>
    public ResponsePath Path => new(1, DeadTime, Lag, Sum, Shape == Shape.LagAndDoubleLag ? Sum / 4 : Quick, Lead) { LagShare = LagShare };

    /// <summary>
    /// Whether it has a slow mode, a zero in the left half-plane that all but cancels one, or one in the right that turns it round too
    /// late for the log to show. Each can mimic a start, or a load.
    /// </summary>
    public bool IsSlowToSettle(BlockedLog log) => Lead > 0 || LagShare != 0 || -Lead > LongestShown * log.Longest;

    /// <summary>The path in strides, with its clip.</summary>
    public ResponsePath On(BlockedLog log, int driver)
    {
        (double low, double high) = log.Ranges[driver];
        double level = low + ((high - low) * (1 + Setting) / 2);
        return Path.Stretched(log.Block) with
        {
            Floor = Actuator == ActuatorKind.ClippedBelow ? level : double.NegativeInfinity,
            Ceiling = Actuator == ActuatorKind.ClippedAbove ? level : double.PositiveInfinity,
        };
    }

    /// <summary>The b of u + b·(u − middle)².</summary>
    public double Bend(BlockedLog log, int driver) =>
        Actuator == ActuatorKind.Bent ? Setting / (log.Ranges[driver].High - log.Ranges[driver].Low) : 0;

    /// <summary>A parameter moved on a scale in which 1 is a large step, as far as its bounds allow.</summary>
    /// <param name="parameter">The parameter.</param>
    /// <param name="by">The step.</param>
    /// <param name="log">Sets the bounds.</param>
    public PathGuess Moved(PathParameter parameter, double by, BlockedLog log)
    {
        double Time(double time) => Math.Clamp(time * Math.Exp(by), QuickestLag / log.Block, SlowestLag * log.Longest);
        double Signed(double time) => Math.Sinh(Math.Asinh(time) + by);

        // A share and a long lead move as angles, so that they can pass through infinity, where the static gain changes sign.
        double lags = Lag + Sum;
        return parameter switch
        {
            PathParameter.DeadTime => this with { DeadTime = Math.Round(Math.Clamp(Signed(DeadTime), 0, log.Longest), Digits) },
            PathParameter.Lag => this with { Lag = Time(Lag) },
            PathParameter.Sum => this with { Sum = Time(Sum) },
            PathParameter.Quick => this with { Quick = Time(Quick) },
            PathParameter.Lead when Math.Abs(Lead) < lags => this with { Lead = Signed(Lead) },
            PathParameter.Lead => this with { Lead = lags * Math.Tan(Math.Atan(Lead / lags) + (by / 2)) },
            PathParameter.LagShare => this with { LagShare = 0.5 + Math.Tan(Math.Atan(LagShare - 0.5) + (by / 2)) },
            _ => this with { Setting = Math.Clamp(Setting + (by / 2), -MostBend, MostBend) },
        };
    }
}
