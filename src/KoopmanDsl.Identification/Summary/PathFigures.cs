using KoopmanDsl.Logs;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Identification.Summary;

/// <summary>How an output answers a step, as far as the log shows.</summary>
internal enum ResponseKind
{
    Settling,

    /// <summary>It does not level off in as long as the log lasts.</summary>
    Integrating,
    Unstable,

    /// <summary>It comes back to about where it was.</summary>
    Transient,

    /// <summary>It moves too little to tell in which direction.</summary>
    None,
}

/// <summary>The <see cref="StepShape"/> from one input or disturbance to one output, in the user's units and seconds.</summary>
internal sealed record PathFigures(
    int Driver, int Output, ResponseKind Kind, Figure Gain, Figure DeadTime, Figure TimeConstant, Figure Rate)
{
    /// <summary>How far the driver's whole travel in the log moves the output, as a share of that output's span.</summary>
    public double Effect { get; init; }

    /// <summary>The least and the largest gain from one end of the log's range to the other. For an integrator, the rate.</summary>
    public Figure OverRange { get; init; }

    /// <summary>The part of the dead time in which nothing moves at all. Only a compact model tells it from the small lags.</summary>
    public Figure PureDelay { get; init; }

    /// <summary>Of the plant's own step response, to 2 %.</summary>
    public double SettlingTime { get; init; }

    public double Overshoot { get; init; }

    public double Undershoot { get; init; }

    public double? Period { get; init; }

    /// <summary>Whether the output has no level of its own to rest at.</summary>
    public bool NeedsFeedback => Kind is ResponseKind.Integrating or ResponseKind.Unstable;

    /// <summary>A number that is unknown or unbounded is null.</summary>
    public Json ToJson(IReadOnlyList<Signal> signals)
    {
        static Json Number(double value) => double.IsFinite(value) ? RoundNumbers.Near(value, 1e-5 * Math.Abs(value)) : Json.Null;
        static (string, Json)[] Members(string name, Figure figure) =>
            [(name, Number(figure.Value)), (name + "Range", Json.Array(Number(figure.Low), Number(figure.High)))];
        return Json.Object(
        [
            ("input", signals[Driver].Name),
            ("output", signals[Output].Name),
            ("response", System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(Kind.ToString())),
            .. Members("gain", Gain),
            .. Members("deadTime", DeadTime),
            .. Members("timeConstant", TimeConstant),
            .. Members("rate", Rate),
            .. Members("pureDelay", PureDelay),
            ("overshoot", Number(Overshoot)),
            ("period", Number(Period ?? double.NaN)),
        ]);
    }
}
