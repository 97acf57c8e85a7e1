using System.Numerics;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The loop at one frequency.</summary>
/// <param name="Frequency">In radians a sample.</param>
/// <param name="Sensitivity">Its largest singular value, for the slopes at the centre of the set.</param>
/// <param name="Low">No fixed slopes in the set give less.</param>
/// <param name="High">None give more.</param>
/// <param name="Complementary">The complementary sensitivity's largest singular value.</param>
/// <param name="Plant">From each input (a column) to each output (a row), in the window's units.</param>
internal sealed record FrequencyPoint(
    double Frequency, double Sensitivity, double Low, double High, double Complementary, ComplexMatrix Plant);

/// <summary>A stored design's linear loop where s stands still, for a report to draw.</summary>
internal sealed class LocalLoop
{
    /// <param name="law">The law.</param>
    /// <param name="proof">It holds the slopes.</param>
    /// <param name="point">The scheduling variables' entries, each from its Low to its High. Empty for a law that has none.</param>
    public LocalLoop(TrackingLaw law, TrackingProof proof, double[] point)
    {
        double[] s = [.. law.Schedule.Select((variable, i) => Math.Clamp(point[i], variable.Low, variable.High) - variable.Centre)];
        (Law, Plant) = (LocalLaw.Of(law, s), proof.Assumption().At(point));
        Increments = new(law.Window, [.. law.Tracked.Select(tracked => tracked.Output)]);
        Units =
            SensitivityUnits.Of(law.Window, law.Actuators.Select(actuator => actuator.Max - actuator.Min), proof.Spans, Increments.Tracked);
    }

    /// <summary>Gives the matrices of the open and the closed loop.</summary>
    public Increments Increments { get; }

    public LocalPlant Plant { get; }

    public LocalLaw Law { get; }

    private SensitivityUnits Units { get; }

    public StepResponse Step(StepTest test) => StepResponse.Of(Increments, Plant.Slopes, Law, test);

    /// <summary>From 1e-5 to π radians a sample, about 4 % apart.</summary>
    public FrequencyPoint[] Frequencies()
    {
        var spectrum = new LoopSpectrum(Increments, AnalysisThresholds.DrawnSpacing);
        var response = new LoopResponse(spectrum, Plant);
        (int m, int p) = (Increments.Window.Inputs, Increments.Window.Outputs);
        return [.. spectrum.Frequencies.Select((frequency, f) =>
        {
            LoopPoint point = response.At(Law.Gains, f);
            (double sensitivity, double complementary) = Units.Peaks(point);
            (double doubt, ComplexMatrix rows) = (response.Doubt(point, f, Units), response.Plant(f));
            ComplexMatrix plant = rows.Block(0, p, m, p).Invert().By(rows.Block(0, p, 0, m)).Scaled((_, _) => -1);
            return new FrequencyPoint(frequency, sensitivity, Math.Max(sensitivity - doubt, 0), sensitivity + doubt, complementary, plant);
        })];
    }
}
