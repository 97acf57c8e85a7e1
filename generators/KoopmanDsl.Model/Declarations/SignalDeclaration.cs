using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[Input]</c>, <c>[Disturbance]</c>, <c>[Output]</c> or <c>[State]</c>, with its defaults filled in.</summary>
internal sealed record SignalDeclaration(string Name, double Min, double Max, double Nominal, LogColumn Column)
{
    /// <summary>Of an input or a disturbance, in samples. Null where it is not written.</summary>
    public int? DeadTime { get; init; }

    /// <summary>Where an input goes after the timeout. With null it holds.</summary>
    public double? Safe { get; init; }

    /// <summary>After how much an output's reading wraps round.</summary>
    public double? Period { get; init; }

    /// <summary>A reading of an output or a disturbance below this is a lost one.</summary>
    public double? ValidMin { get; init; }

    public double? ValidMax { get; init; }

    /// <summary>An input's fastest change, in its unit a second.</summary>
    public double? Rate { get; init; }

    /// <summary>Where an input should rest, as far as limits and set points allow.</summary>
    public double? Prefer { get; init; }

    /// <summary>A limit on an output that the controller keeps, even at the cost of a set point.</summary>
    public double? KeepAbove { get; init; }

    public double? KeepBelow { get; init; }

    public bool IsLimited => (KeepAbove ?? KeepBelow) is not null;

    /// <summary>Those of its <see cref="Options"/> that not every kind of design honours.</summary>
    public IEnumerable<(string Name, double Value)> Wishes =>
        Options.Where(option => option.Name is nameof(Rate) or nameof(Prefer) or nameof(KeepAbove) or nameof(KeepBelow));

    /// <summary>Those of its optional arguments that are set, as an attribute or a <c>Signal</c> names them.</summary>
    public IEnumerable<(string Name, double Value)> Options =>
        new (string Name, double? Value)[]
        {
            (nameof(DeadTime), DeadTime),
            (nameof(Safe), Safe),
            (nameof(Period), Period),
            (nameof(ValidMin), ValidMin),
            (nameof(ValidMax), ValidMax),
            (nameof(Rate), Rate),
            (nameof(Prefer), Prefer),
            (nameof(KeepAbove), KeepAbove),
            (nameof(KeepBelow), KeepBelow),
        }.Where(option => option.Value is not null).Select(option => (option.Name, option.Value!.Value));

    public static SignalDeclaration FromJson(Json json)
    {
        SignalDeclaration signal = new(
            json["name"].AsString(),
            json["min"].AsNumber(),
            json["max"].AsNumber(),
            json["nominal"].AsNumber(),
            LogColumn.FromJson(json["column"]))
        {
            DeadTime = json.Find("deadTime")?.AsInteger(0, ProcessWindow.LongestDeadTime),
            Safe = json.Find("safe")?.AsNumber(),
            Period = json.Find("period")?.AsNumber(),
            ValidMin = json.Find("validMin")?.AsNumber(),
            ValidMax = json.Find("validMax")?.AsNumber(),
            Rate = json.Find("rate")?.AsNumber(),
            Prefer = json.Find("prefer")?.AsNumber(),
            KeepAbove = json.Find("keepAbove")?.AsNumber(),
            KeepBelow = json.Find("keepBelow")?.AsNumber(),
        };
        return signal.Mistake() is var (argument, _) ? throw new FormatException($"a signal's {argument} is out of range") : signal;
    }

    /// <summary>The first optional argument that is not valid, with the cure, or null.</summary>
    public (string Argument, string Message)? Mistake()
    {
        (string, string) Wrong(string argument, double value, string requirement) =>
            (argument, $"{argument} of '{Name}' is {Numbers.Format(value)}. Set it to {requirement}.");

        string range = $"from {Numbers.Format(Min)} to {Numbers.Format(Max)}";
        foreach ((string name, double value) in Options.Where(option => option.Name is nameof(Safe) or nameof(Prefer)))
        {
            if (!(Min <= value && value <= Max))
            {
                return Wrong(name, value, $"a value in the input's range, {range}");
            }
        }

        if (Rate is { } rate && !(rate > 0 && Numbers.IsFinite(rate)))
        {
            return Wrong(nameof(Rate), rate, "the input's fastest change in a second, above 0");
        }

        if (IsLimited && Period is not null)
        {
            return (nameof(Period),
                $"'{Name}' wraps round, so no reading of it is above or below a limit. Remove its Period or its limits.");
        }

        string leaves = $"a limit that leaves part of the output's range, {range}, or widen that range";
        if (KeepBelow is { } ceiling && !(Numbers.IsFinite(ceiling) && ceiling > Min))
        {
            return Wrong(nameof(KeepBelow), ceiling, leaves);
        }

        if (KeepAbove is { } floor && !(Numbers.IsFinite(floor) && floor < Max && !(floor >= KeepBelow)))
        {
            return Wrong(nameof(KeepAbove), floor, floor >= KeepBelow ? $"a number below {nameof(KeepBelow)}" : leaves);
        }

        if (Period is { } period && !(period > 0 && Numbers.IsFinite(period)))
        {
            return Wrong(nameof(Period), period, "one whole turn of the reading, such as 360");
        }

        // A valid range is that of the raw reading, which may lie whole turns from the operating point.
        string point = $"the operating point, {Numbers.Format(Nominal)}";
        if (ValidMax is { } highest && !(Numbers.IsFinite(highest) && (Period is not null || highest >= Nominal)))
        {
            return Wrong(nameof(ValidMax), highest, $"a finite number above {point}");
        }

        if (ValidMin is { } lowest && !(Numbers.IsFinite(lowest) && (Period is not null || lowest <= Nominal) && !(lowest >= ValidMax)))
        {
            return Wrong(nameof(ValidMin), lowest, $"a finite number below {(lowest >= ValidMax ? nameof(ValidMax) : point)}");
        }

        return null;
    }

    public Json ToJson() => Json.Object(("name", Name), ("min", Min), ("max", Max), ("nominal", Nominal), ("column", Column.ToJson()))
        .Plus(("deadTime", DeadTime), ("safe", Safe), ("period", Period), ("validMin", ValidMin), ("validMax", ValidMax))
        .Plus(("rate", Rate), ("prefer", Prefer), ("keepAbove", KeepAbove), ("keepBelow", KeepBelow));
}
