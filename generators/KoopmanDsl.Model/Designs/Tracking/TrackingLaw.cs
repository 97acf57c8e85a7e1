using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>An input's limits in the user's units, and where it is taken to rest if nothing was recorded.</summary>
internal sealed record Actuator(double Min, double Max, double Nominal)
{
    /// <summary>The most that it moves in a sample, or null if it has no rate.</summary>
    public double? Move { get; init; }

    /// <summary>With a move that is so much less than the given one that no rounding of a sum can take a command past that.</summary>
    /// <param name="move">In the user's units.</param>
    /// <param name="precision">The gap between 1 and the next number.</param>
    public Actuator Moving(double? move, double precision) =>
        this with { Move = move - (2 * precision * Math.Max(Math.Max(-Min, Max), move ?? 0)) };
}

/// <summary>An output that follows a set point: its number among the outputs, and the certified set points in the user's units.</summary>
internal sealed record TrackedOutput(int Output, double Min, double Max)
{
    /// <summary>Whether the range takes in a whole period of the signal, and so every set point.</summary>
    public bool GoesRound(SignalDeclaration signal) => Max - Min >= signal.Period;
}

/// <summary>A window entry on which the gains depend. The polynomials' variable is clamp(entry, Low, High) − Centre.</summary>
/// <param name="Entry">Its register.</param>
/// <param name="Low">The lowest certified value.</param>
/// <param name="High">The highest.</param>
/// <param name="Centre">Keeps the coefficients small where the range is narrow.</param>
/// <param name="Rate">ν, the most that the entry is certified to move in one sample.</param>
internal sealed record ScheduleVariable(int Entry, double Low, double High, double Centre, double Rate);

/// <summary>
/// u = clamp(u₋₁ + K(s)x + F(s)(r − ρ)), where x is each register's latest change, and then each tracked output's distance above ρ.
/// </summary>
/// <remarks>
/// ρ is the set point r as far as the inputs have followed it: r itself one sample after it moves, unless a limit is in the way.
/// <see cref="TrackingLoop"/> is the loop to the letter. Every matrix is in the window's units.
/// </remarks>
/// <param name="Window">The registers.</param>
/// <param name="Actuators">One for each input.</param>
/// <param name="Tracked">One for each set point, in rising order. Any other output is only read.</param>
/// <param name="Schedule">s: no variable, one or two.</param>
/// <param name="Gains">K: a row for each input.</param>
/// <param name="Feedforward">F: a row for each input, and a column for each set point.</param>
/// <param name="Conditioning">About F⁻¹. Where an input is clamped, it tells how far ρ has moved from what was applied of F(r − ρ).</param>
internal sealed partial record TrackingLaw(
    ProcessWindow Window,
    EquatableArray<Actuator> Actuators,
    EquatableArray<TrackedOutput> Tracked,
    EquatableArray<ScheduleVariable> Schedule,
    EquatableArray<EquatableArray<Polynomial>> Gains,
    EquatableArray<EquatableArray<Polynomial>> Feedforward,
    EquatableArray<EquatableArray<Polynomial>> Conditioning)
{
    public const int MostStates = 256;

    public const int LongestDelay = 32;

    public const int MostVariables = 2;

    public const int HighestDegree = 8;

    /// <summary>
    /// Samples and set points are clamped to ± this in the window's units, which keeps products finite in single precision.
    /// </summary>
    public const double SampleLimit = 1 << 20;

    /// <summary>What its controller holds the readings against. It is not stored, and is null until it joins the law.</summary>
    public ExpectedPlant? Expected { get; init; }

    /// <summary>
    /// Whether a controller that has seen nothing answers a first set point that is clear of the reading's noise as a step from
    /// that reading, through F. The laws of formats 1 and 2 leave it to the feedback.
    /// </summary>
    public bool LeadsFirstStep { get; init; }

    public SpareInputs Spare { get; init; } = SpareInputs.None;

    public PredictiveLayer? Layer { get; init; }

    /// <summary>For how many samples after the present one it takes the set points.</summary>
    public int Preview => Layer?.Line?.Ahead ?? 0;

    /// <summary>The length of x, without the errors of spare inputs.</summary>
    public int States => Window.Registers + Tracked.Count;

    /// <summary>K, with its columns for those errors.</summary>
    public EquatableArray<EquatableArray<Polynomial>> AllGains =>
        Spare.Count == 0 ? Gains : [.. Gains.Select(EquatableArray<Polynomial> (row, i) => [.. row, .. Spare.Gains[i]])];

    public static TrackingLaw FromJson(Json json, int inputs, int disturbances, int outputs)
    {
        var window = ProcessWindow.FromJson(json["window"], inputs, disturbances, outputs);
        Actuator[] actuators = [.. json["actuators"].AsArray(inputs).Select(a =>
            new Actuator(a["min"].AsNumber(), a["max"].AsNumber(), a["nominal"].AsNumber()) { Move = a.Find("move")?.AsNumber() })];
        TrackedOutput[] tracked = [.. json["tracked"].Items.Select(t =>
            new TrackedOutput(t["output"].AsInteger(0, outputs - 1), t["min"].AsNumber(), t["max"].AsNumber()))];
        ScheduleVariable[] schedule = [.. json["schedule"].Items.Select(s => new ScheduleVariable(
            s["entry"].AsInteger(0, window.Size - 1),
            s["low"].AsNumber(),
            s["high"].AsNumber(),
            s["centre"].AsNumber(),
            s["rate"].AsNumber()))];
        int states = window.Registers + tracked.Length;
        Require(states <= MostStates && schedule.Length <= MostVariables, "the law is larger than any that is designed");
        Require(
            window.Signals.Select((s, i) => s.Filter is null || (i >= inputs && s.DeadTime == 0)).All(x => x),
            "an input or a delay line has a filter");
        Require(
            actuators.All(a => a.Min < a.Max && a.Min <= a.Nominal && a.Nominal <= a.Max && !(a.Move <= 0)),
            "an input's limits are out of order");
        Require(
            tracked.Length > 0 && tracked.Skip(1).Select((t, i) => tracked[i].Output < t.Output).All(x => x), "the set points are amiss");
        Require(tracked.All(t => t.Min <= t.Max) && schedule.All(s => s.Low < s.High && s.Rate >= 0), "a certified range is out of order");
        TrackingLaw law = new(
            window,
            [.. actuators],
            [.. tracked],
            [.. schedule],
            Matrix("gains", inputs, states),
            Matrix("feedforward", inputs, tracked.Length),
            Matrix("conditioning", tracked.Length, inputs))
        {
            LeadsFirstStep = json.Find("leadsFirstStep")?.AsBoolean() ?? false,
            Spare = json.Find("spare") is { } spare ? SpareInputs.FromJson(spare, inputs, schedule.Length) : SpareInputs.None,
        };
        return json.Find("layer") is { } layer ? law with { Layer = PredictiveLayer.FromJson(layer, law) } : law;

        EquatableArray<EquatableArray<Polynomial>> Matrix(string name, int rows, int columns) => [.. json[name].AsArray(rows).Select(row =>
            new EquatableArray<Polynomial>([.. row.AsArray(columns).Select(terms => terms.AsPolynomial(schedule.Length, HighestDegree))]))];
    }

    public override Json ToJson() => Json.Object(
        ("window", Window.ToJson()),
        ("actuators", Json.Array(Actuators.Select(a =>
            Json.Object(("min", a.Min), ("max", a.Max), ("nominal", a.Nominal)).Plus(("move", a.Move))))),
        ("tracked", Json.Array(Tracked.Select(t => Json.Object(("output", t.Output), ("min", t.Min), ("max", t.Max))))),
        ("schedule", Json.Array(Schedule.Select(s =>
            Json.Object(("entry", s.Entry), ("low", s.Low), ("high", s.High), ("centre", s.Centre), ("rate", s.Rate))))),
        ("gains", ToJson(Gains)),
        ("feedforward", ToJson(Feedforward)),
        ("conditioning", ToJson(Conditioning))).Plus(
        ("leadsFirstStep", LeadsFirstStep ? true : Json.Null))
        .Plus(("spare", Spare.ToJson()), ("layer", Layer?.ToJson() ?? Json.Null),
        (PidLoop.Member, Pid.Count > 0 ? PidLoop.ToJson(Pid) : Json.Null));

    /// <summary>The law as code of another precision holds it.</summary>
    public TrackingLaw Rounded(Func<double, double> round)
    {
        EquatableArray<double> Table(EquatableArray<double> values) => [.. values.Select(round)];
        Polynomial Terms(Polynomial polynomial) => new(polynomial.Terms.Select(term => (term.Monomial, round(term.Coefficient))));
        EquatableArray<EquatableArray<Polynomial>> Matrix(EquatableArray<EquatableArray<Polynomial>> rows) =>
            [.. rows.Select(row => new EquatableArray<Polynomial>([.. row.Select(Terms)]))];
        WindowSignal Signal(WindowSignal s) =>
            new(round(s.Centre), round(s.Scale), s.DeadTime, s.Curve is { } g ? new(Table(g.Readings), Table(g.Values)) : null)
            {
                Filter = s.Filter is { } pole ? round(pole) : null,
            };
        return new(
            Window with { Pole = round(Window.Pole), Signals = [.. Window.Signals.Select(Signal)] },
            [.. Actuators.Select(a => new Actuator(round(a.Min), round(a.Max), round(a.Nominal)) { Move = a.Move })],
            [.. Tracked.Select(t => t with { Min = round(t.Min), Max = round(t.Max) })],
            [.. Schedule.Select(s => new ScheduleVariable(s.Entry, round(s.Low), round(s.High), round(s.Centre), round(s.Rate)))],
            Matrix(Gains),
            Matrix(Feedforward),
            Matrix(Conditioning))
        {
            TimeoutSamples = TimeoutSamples,
            Expected = Expected,
            LeadsFirstStep = LeadsFirstStep,
            Spare = Spare.Rounded(round, Terms),
            Layer = Layer,
            Pid = Pid,
        };
    }

    private static Json ToJson(EquatableArray<EquatableArray<Polynomial>> rows) =>
        Json.Array(rows.Select(row => Json.Array(row.Select(entry => entry.ToJson()))));

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new FormatException(fault);
        }
    }
}
