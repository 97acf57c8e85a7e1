using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The slope set of a compact model: the same at every point, and as small as covers the plants that the data allow.</summary>
internal sealed class CompactSlopes : SlopeEvidence
{
    private readonly LocalPlant _plant;

    public CompactSlopes(TrackingProblem problem, ProcessModel model, IReadOnlyList<CompactResponse> responses)
        : base(model)
    {
        ProcessWindow window = model.Window;
        WindowForm[] forms = [.. responses.Select((response, output) => new WindowForm(window, output, response.Best))];
        double[] noises = [.. forms.Select((form, output) => responses[output].Noise * Growth(window, output, form.Slopes))];
        _plant = new(
            forms.Select(form => form.Slopes).ToArray().ToMatrix(),
            [.. responses.Select((response, output) => SlopeBound.Of(window, output, response))],
            [.. noises.Select(noise => 1 / ((noise * noise) + Math.Pow(ProcessThresholds.GoodSensorNoise, 2)))],
            noises);
        _plant = window.Outputs == 1 ? _plant : _plant with { Multipliers = MultiplierBalance.Of(problem, _plant) };
    }

    public override bool IsLinear => true;

    public override double Unexplained(int[] entries) => 1;

    public override SlopeSet Over(ScheduleGrid grid) => new(grid, [.. grid.Points.Select(_ => _plant)]);

    /// <summary>How much larger than a sensor's noise is the residual that it leaves. The stages of the filter are uncorrelated.</summary>
    private static double Growth(ProcessWindow window, int output, double[] slopes) => Math.Sqrt(1 + ((1 - window.Pole) / (1 + window.Pole)
        * window.RegistersOf(window.Drivers + output).Take(window.Delay).Sum(entry => slopes[entry] * slopes[entry])));
}
