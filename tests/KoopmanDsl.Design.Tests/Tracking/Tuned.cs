using System.Collections.Concurrent;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Design.Tests;

/// <summary>Tracking designs for the tests, and simple plants to make them for.</summary>
internal static class Tuned
{
    private static readonly ConcurrentDictionary<(string, int), Lazy<TrackingDesign>> Known = [];

    /// <summary>y⁺ = 0.9y + 0.1u, near enough, with |u| ≤ 1.</summary>
    public static SimulatedProcess Lag { get; } = new("lag", (x, u) => [(u[0] - x[0]) / 9.5], x => x, [0])
    {
        Low = [-1],
        High = [1],
        Noise = 0.002,
        Rows = 800,
        Hold = (5, 40),
        Points = [[0], [0.4], [-0.3], [0.1]],
        Dwell = 100,
    };

    /// <summary>The automatic design of a named process. Each is made once.</summary>
    public static TrackingDesign Of(string name, int seed = 1) =>
        Known.GetOrAdd((name, seed), _ => new(() => Of(SimulatedProcess.Named(name), seed))).Value;

    public static TrackingDesign Of(SimulatedProcess process, int seed = 1) =>
        Of(new TrackingSpec(process.Lifting()) { SampleTime = process.SampleTime }, process.Experiment(seed));

    public static TrackingDesign Of(TrackingSpec spec, DataSet data) => Of(spec, ProcessFit.Run(spec.Lifting, data), data);

    public static TrackingDesign Of(TrackingSpec spec, ProcessModel model, DataSet data) =>
        TrackingDesign.Run(spec, model, ProcessLog.Read(spec.Lifting, data, default), new DesignSession(new InteriorPointSolver()));

    /// <summary>The score on the true equations.</summary>
    public static ProcessScore ScoreOn(this TrackingDesign design, SimulatedProcess process) =>
        process.Score(new TrackingStepper(design.Law).Step);

    /// <summary>
    /// Asserts that the true plant comes to rest at every set point of its programme, under loads too, with quiet inputs.
    /// </summary>
    public static ProcessScore AssertSettles(this TrackingDesign design, SimulatedProcess process)
    {
        ProcessScore score = design.ScoreOn(process);
        Assert.InRange(score.Settled, 0, process.Quantum > 0 ? 2.5 : 1);
        Assert.InRange(score.InputNoise, 0, 3.2);
        return score;
    }
}
