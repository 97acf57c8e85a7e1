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

    /// <summary>Those of its optional arguments that are set, as an attribute or a <c>Signal</c> names them.</summary>
    public IEnumerable<(string Name, double Value)> Options =>
        new (string Name, double? Value)[]
        {
            (nameof(DeadTime), DeadTime),
            (nameof(Safe), Safe),
            (nameof(Period), Period),
            (nameof(ValidMin), ValidMin),
            (nameof(ValidMax), ValidMax),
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
        };
        return signal.Mistake() is var (argument, _) ? throw new FormatException($"a signal's {argument} is out of range") : signal;
    }

    /// <summary>The first optional argument that is not valid, with the cure, or null.</summary>
    public (string Argument, string Message)? Mistake()
    {
        (string, string) Wrong(string argument, double value, string requirement) =>
            (argument, $"{argument} of '{Name}' is {Numbers.Format(value)}. Set it to {requirement}.");

        if (Safe is { } safe && !(Min <= safe && safe <= Max))
        {
            return Wrong(nameof(Safe), safe, $"a value in the input's range, from {Numbers.Format(Min)} to {Numbers.Format(Max)}");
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
        .Plus(("deadTime", DeadTime), ("safe", Safe), ("period", Period), ("validMin", ValidMin), ("validMax", ValidMax));
}
