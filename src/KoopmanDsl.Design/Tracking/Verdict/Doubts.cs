using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tracking.VerdictThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The kinds of experiment that can lift a doubt.</summary>
internal enum Remedy
{
    /// <summary>The doubt is not about the experiment.</summary>
    None,
    LongerStep,
    LargerStep,
    FewSteps,
    ManySteps,

    /// <summary>The same again, with whatever else moves the output held still or logged.</summary>
    Quieter,
}

/// <summary>A reason not to take a verified controller at its word.</summary>
/// <param name="Clause">What it is, in a few words.</param>
/// <param name="Remedy">What would lift it.</param>
/// <param name="IsGrave">Whether the controller should not be used as it is.</param>
internal sealed record Doubt(string Clause, Remedy Remedy, bool IsGrave = false)
{
    /// <summary>The path that it is about, if it is about one.</summary>
    public PathFigures? Path { get; init; }

    /// <summary>What a build should say of it, where no other check has.</summary>
    public Warning? Warning { get; init; }
}

/// <summary>Gathers what speaks against a design: in its model's fit, in the plant's figures, in its loop, and in the warnings.</summary>
internal sealed class Doubts(PlantSummary plant, ProcessLog log, PlantWording words, double sampleTime)
{
    /// <summary>The RMS error of an output's free run. Null where a run says nothing.</summary>
    /// <remarks>Any error at all carries a plant that integrates or is unstable away from its log.</remarks>
    public double? RunError(int output) => plant.Model.Overlay is { Stretch: 0 } overlay && !plant.MainPath(output).NeedsFeedback
        ? overlay.Errors[output - plant.Model.Window.Drivers]
        : null;

    public static IEnumerable<Doubt> OfLoop(TrackingFigures figures)
    {
        if (figures.Overshoot > HighOvershoot)
        {
            string clause = Invariant($"a step of the set point overshoots by {100 * figures.Overshoot:F0}%");
            string cure = "Ramp the set point, or ask for a gentler loop with a longer SettlingTime.";
            yield return new(clause, Remedy.None, figures.Overshoot > GrossOvershoot)
            {
                Warning = new(WarningKind.Compromise, $"On the model, {clause}. {cure}"),
            };
        }

        if (figures.WorstSensitivity > Math.Max(ThinMargin, 2 * figures.PeakSensitivity))
        {
            yield return new("the proof allows for plants on which the loop has little margin", Remedy.None);
        }
    }

    public Doubt Of(Warning warning) => warning.Kind switch
    {
        WarningKind.TwoLevels => new("an input was logged at only two levels", Remedy.FewSteps),
        WarningKind.ShortLog => new("the log is short beside the plant's settling time", Remedy.LongerStep),
        WarningKind.UnvisitedRegion => new("the log does not visit all the certified set points", Remedy.FewSteps),
        WarningKind.RivalsDisagree => new(
            "the loop would not settle on another model that fits about as well",
            plant.Model.Model.Compact is null ? Remedy.ManySteps : Remedy.LongerStep),
        WarningKind.Actuator => new("an actuator does not follow its command", Remedy.None),
        WarningKind.Compromise => new("the design gave up part of what was asked", Remedy.None),
        _ => new("a check of the data has a warning", Remedy.None),
    };

    /// <param name="output">One that has a set point, among all signals.</param>
    public IEnumerable<Doubt> OfOutput(int output)
    {
        PathFigures path = plant.MainPath(output);
        return new[] { OfFit(output), OfFigures(path) }.OfType<Doubt>().Select(doubt => doubt with { Path = path });
    }

    private double Spread(int output) => log.Columns[output].PopulationStandardDeviation();

    private Doubt? OfFit(int output)
    {
        (string name, double heldOut) = (words.Name(output), plant.Model.Model.HeldOutErrors[output - plant.Model.Window.Drivers]);
        double? missed = RunError(output) / Spread(output);
        if (!(heldOut < Unpredicted * Spread(output)))
        {
            if (missed < LooseRun)
            {
                return new($"the model of {name} rests on one stretch of the log, and the rest cannot test it", Remedy.FewSteps);
            }

            string message = $"On stretches that were left out of the fit, the model errs by {PlantWording.Number(heldOut)} in '{name}', "
                + $"whose standard deviation is only {PlantWording.Number(Spread(output))}. So the log does not bear the model out. "
                + "Record steps that move it by many times its noise.";
            Warning warning = new(WarningKind.PoorFit, message);
            return new($"the model hardly predicts {name}", Remedy.LargerStep, IsGrave: true) { Warning = warning };
        }

        return missed switch
        {
            > Unpredicted when StepClaim.HasFewMoves(log, plant.Model.Window.Inputs) =>
                new($"the few steps of the log explain little of how {name} moves", Remedy.FewSteps, IsGrave: true),
            > 1 => new($"the model's free run misses {name} by more than it moves", Remedy.Quieter),
            > LooseRun => new($"the inputs explain only part of how {name} moves", Remedy.Quieter),
            _ => null,
        };
    }

    private Doubt? OfFigures(PathFigures path)
    {
        string output = words.Name(path.Output);
        bool isLoose = path.DeadTime.High - path.DeadTime.Low > Math.Max(LooseDeadTime * path.DeadTime.Value, FewSamples * sampleTime);
        Doubt Rough(string figure, Remedy remedy) => new($"the {figure} of {output} is only roughly known", remedy);
        return path switch
        {
            { Kind: ResponseKind.None } => new($"the log does not show which way {output} answers", Remedy.LargerStep, IsGrave: true),
            { Kind: ResponseKind.Transient } => new($"no input has a lasting effect on {output}", Remedy.LongerStep, IsGrave: true),
            { Kind: ResponseKind.Settling, Gain.Ratio: > LooseGain } => Rough("gain", Remedy.LongerStep),
            { Kind: ResponseKind.Integrating, Rate.Ratio: > LooseGain } => Rough("rate", Remedy.LargerStep),
            { Kind: not ResponseKind.Unstable } when isLoose => Rough("dead time", Remedy.LargerStep),
            _ => null,
        };
    }
}
