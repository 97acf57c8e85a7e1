using KoopmanDsl.Model.Serialization;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What can keep a law from being faster.</summary>
internal enum BindingLimit
{
    Sensitivity,
    Noise,
    Uncertainty,
    DeadTime,
}

/// <summary>Finds the limits that a law has reached, and says what would relax each.</summary>
internal static class BindingLimits
{
    private static readonly string[] StoredNames = ["sensitivity", "noise", "uncertainty", "deadTime"];

    private static readonly string[] Phrases =
    [
        "the sensitivity, which a higher MaxSensitivity relaxes",
        "the input noise, which a higher InputNoise or a quieter sensor relaxes",
        "the doubt about the model, which a longer log with larger steps lessens",
        "the margin for a tenth more or less dead time",
    ];

    /// <summary>At one point. The limit on the complementary sensitivity follows from that on the sensitivity.</summary>
    public static IEnumerable<BindingLimit> Of(TrackingProblem problem, LoopFigures loop, double delayGain, bool isScheduled)
    {
        LoopFigures limits = problem.Limits;
        double[] shares =
        [
            Math.Max(loop.Sensitivity / limits.Sensitivity, loop.Complementary / limits.Complementary),
            loop.Noise / limits.Noise,
            loop.Robustness / (isScheduled ? ScheduledRobustness : limits.Robustness),
            delayGain / DelayGain,
        ];
        return Enum.GetValues<BindingLimit>().Where(limit => shares[(int)limit] >= Binding);
    }

    public static string Describe(IReadOnlyList<BindingLimit> limits) => limits.Count == 0
        ? "No limit holds the law back, so raising one would gain little."
        : $"What holds the law back is {string.Join("; and ", limits.Select(limit => Phrases[(int)limit]))}.";

    public static BindingLimit[] FromJson(Json json) =>
        [.. Enum.GetValues<BindingLimit>().Where(limit => json.Items.Any(name => name.AsString() == StoredNames[(int)limit]))];

    public static Json ToJson(IEnumerable<BindingLimit> limits) => Json.Array(limits.Select(limit => (Json)StoredNames[(int)limit]));
}
