using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What keeps the limits in one zone of the schedule.</summary>
/// <param name="Prediction">
/// A row for each of the <see cref="Causes"/>: what it adds to the limited values, under the best plan that begins with the law's moves.
/// </param>
/// <param name="Release">A row for each input: what each cause adds to its first move in the best plan of all, less the law's.</param>
/// <param name="Shift">A row for each of those moves: what it adds to the limited values.</param>
/// <param name="Program">How a departure from that plan moves those values, and their bounds.</param>
/// <param name="Effects">A row for each input: what each unknown of that adds to its first move.</param>
internal sealed record LimitPlan(double[][] Prediction, double[][] Release, double[][] Shift, SoftProgram Program, double[][] Effects)
{
    /// <summary>A bound on its multiply-adds in one step.</summary>
    public long Operations => Program.Operations + Prediction.Concat(Release).Concat(Shift).Concat(Effects).Sum(row => row.Length);

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static LimitPlan FromJson(Json json, int causes, int inputs)
    {
        var program = SoftProgram.FromJson(json);
        return new(
            json["prediction"].AsMatrix(causes, program.Rows.Length),
            json["release"].AsMatrix(inputs, causes),
            json["shift"].AsMatrix(inputs, program.Rows.Length),
            program,
            json["effects"].AsMatrix(inputs, program.Unknowns));
    }

    public Json ToJson() => Program.ToJson().Plus(
        ("prediction", Json.Array(Prediction)),
        ("release", Json.Array(Release)),
        ("shift", Json.Array(Shift)),
        ("effects", Json.Array(Effects)));
}

/// <summary>What a law has for limits and for set points that are known ahead. No proof rests on it.</summary>
/// <param name="Zones">Into how many equal parts each scheduling variable's range is cut. The last variable runs fastest.</param>
/// <param name="Line">What is kept of each set point's changes, or null if there is no preview.</param>
/// <param name="Taps">For each zone, a row for each input: its weights on the lines. Empty if there is no preview.</param>
/// <param name="Plans">One for each zone. Empty if only the ranges limit the law.</param>
internal sealed record PredictiveLayer(int[] Zones, PreviewLine? Line, double[][][] Taps, LimitPlan[] Plans)
{
    /// <summary>The most of each. The programs grow with their product, and the solver's work with its cube.</summary>
    public const int MostInputs = 8, MostLimitedOutputs = 8;

    /// <summary>The most set points that a step takes, those to come included. Each is an argument, and a pin.</summary>
    public const int MostSetPoints = 256;

    public const int MostZones = 16;

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static PredictiveLayer FromJson(Json json, TrackingLaw law)
    {
        int[] zones = [.. json["zones"].AsArray(law.Schedule.Count).Select(count => count.AsInteger(1, MostZones))];
        (int count, int inputs) = (zones.Aggregate(1, (product, along) => product * along), law.Window.Inputs);
        PreviewLine? line = json.Find("preview") is { } preview
            ? new(preview["ahead"].AsInteger(1, MostSetPoints), preview["behind"].AsInteger(0, MostSetPoints), law.Window)
            : null;
        int causes = new Causes(law, line?.Ahead ?? 0).Count;
        LimitPlan[] plans = [.. json.Find("plans")?.AsArray(count).Select(plan => LimitPlan.FromJson(plan, causes, inputs)) ?? []];
        double[][][] taps =
            line is null ? []
                : [.. json["preview"]["taps"].AsArray(count).Select(t => t.AsMatrix(inputs, law.Tracked.Count * line.Length))];
        return plans.Select(plan => (plan.Program.Unknowns, plan.Program.Rows.Length)).Distinct().Count() <= 1
            ? new(zones, line, taps, plans)
            : throw new FormatException("the programs for the limits differ in size");
    }

    public Json ToJson()
    {
        Json preview = Line is null ? Json.Null
            : Json.Object(("ahead", Line.Ahead), ("behind", Line.Behind), ("taps", Json.Array(Taps.Select(taps => Json.Array(taps)))));
        return Json.Object(("zones", Json.Array(Zones.Select(count => (double)count))))
            .Plus(("preview", preview), ("plans", Plans.Length == 0 ? Json.Null : Json.Array(Plans.Select(plan => plan.ToJson()))));
    }
}
