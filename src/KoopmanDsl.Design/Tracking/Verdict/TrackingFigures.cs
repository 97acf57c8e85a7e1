using System.Numerics;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A range in the user's units, and the ramp that is certified within it.</summary>
/// <param name="Name">The signal.</param>
/// <param name="Min">Its lowest value.</param>
/// <param name="Max">Its highest.</param>
/// <param name="Rate">In its unit a second, after the window's filter. Infinite where the law does not depend on the signal.</param>
internal sealed record CertifiedRange(string Name, double Min, double Max, double Rate);

/// <summary>
/// The figures of a certificate. The ranges are proven. The rest are computed on the model, and are the worst over the range.
/// </summary>
/// <param name="SetPoints">One for each tracked output.</param>
/// <param name="Scheduling">The signals on which the gains depend.</param>
/// <param name="SettlingTime">In seconds, to 2 % of a step that meets no limit, on the slowest plant that the data allow.</param>
/// <param name="Overshoot">After such a step, as a share of it.</param>
/// <param name="PeakSensitivity">The largest singular value, where there are several loops.</param>
/// <param name="WorstSensitivity">A bound on that peak for any fixed slopes in the assumed set.</param>
/// <param name="GainMargin">The factor by which any one input's gain may rise. It can be infinite.</param>
/// <param name="LowerGainMargin">The factor to which it may fall: 0 unless the plant needs feedback to be stable.</param>
/// <param name="PhaseMargin">In degrees, at any one input.</param>
/// <param name="InputNoise">
/// An input's standard deviation at rest, or the RMS of its moves over √2 if that is more, as a share of its range.
/// </param>
/// <param name="Robustness">The gain from the slopes' error around to its bound: the share of the assumed set's size that is borne.</param>
internal sealed record TrackingFigures(
    IReadOnlyList<CertifiedRange> SetPoints,
    IReadOnlyList<CertifiedRange> Scheduling,
    double SettlingTime,
    double Overshoot,
    double PeakSensitivity,
    double WorstSensitivity,
    double GainMargin,
    double LowerGainMargin,
    double PhaseMargin,
    double InputNoise,
    double Robustness)
{
    /// <summary>The limits that hold the law back somewhere in its range. Null in a file from before they were stored.</summary>
    public IReadOnlyList<BindingLimit>? Binding { get; init; }

    public static TrackingFigures Of(TrackingProblem problem, ProvenLaw proven)
    {
        problem = problem.For(proven.Law.Window);
        (TrackingSpec spec, TrackingLaw law, SlopeSet set, GainSchedule schedule) =
            (problem.Spec, proven.Law, proven.Proof.Assumption(), proven.Schedule);
        CertifiedRange[] scheduling = [.. law.Schedule.Select(s =>
        {
            WindowSignal signal = problem.Window.Signals[problem.SignalOf(s.Entry)];
            double steepest = signal.Curve is { } g
                ? g.Readings.Where(y => g.Apply(y) >= s.Low && g.Apply(y) <= s.High).Append(g.Invert(s.Low)).Max(g.Slope)
                : 1;
            return new CertifiedRange(
                problem.NameOf(s.Entry), signal.ToUser(s.Low), signal.ToUser(s.High), s.Rate * signal.Scale / steepest / spec.SampleTime);
        })];
        var spectrum = new LoopSpectrum(problem.Increments, AnalysisThresholds.CertifiedSpacing);
        var local = (from point in set.Grid.Axes is [{ Cells: <= 8 }] ? set.Grid.Halved.Points : set.Grid.Points
                     let gains = schedule.Gains.At(point)
                     let assessment = new LoopAssessment(problem, spectrum, set, point)
                     let reading = assessment.Read(gains)
                     let points = reading.Points
                     select (
                         Loop: reading.Figures,
                         Delay: assessment.DelayGain(reading),
                         Worst: points.Select(
                             (at, f) => problem.Units.Peaks(at).Sensitivity + assessment.Response.Doubt(at, f, problem.Units)).Max(),
                         Margins: Margins([.. points.Select(at => at.FromLoad)]),
                         Settling: problem.Allowed(set.At(point)).Max(slopes => Settling(problem, slopes, schedule.At(point))),
                         Steps: new StepTrials(problem, set.At(point).Slopes).Small(schedule.At(point)).ToArray())).ToArray();
        return new(
            [.. from tracked in law.Tracked
                let name = spec.Lifting.Outputs[tracked.Output].Name
                select new CertifiedRange(
                    name, tracked.Min, tracked.Max, scheduling.FirstOrDefault(s => s.Name == name)?.Rate ?? double.PositiveInfinity)],
            scheduling,
            spec.SampleTime * local.Max(at => at.Settling),
            local.Max(at => at.Steps.Select((step, i) => step.Overshoot(i)).Max()),
            local.Max(at => at.Loop.Sensitivity),
            local.Max(at => at.Worst),
            local.Min(at => at.Margins.Up),
            local.Max(at => at.Margins.Down),
            local.Min(at => at.Margins.Phase),
            local.Max(at => at.Loop.Noise),
            local.Max(at => at.Loop.Robustness))
        {
            Binding = [.. local.SelectMany(at => BindingLimits.Of(problem, at.Loop, at.Delay, law.Schedule.Count > 0)).Distinct().Order()],
        };
    }

    public static TrackingFigures FromJson(Json json)
    {
        double Number(string name) => json[name].AsExtendedNumber();
        CertifiedRange[] Ranges(string name) => [.. json[name].Items.Select(range =>
            new CertifiedRange(
                range["name"].AsString(), range["min"].AsNumber(), range["max"].AsNumber(), range["rate"].AsExtendedNumber()))];
        return new(
            Ranges("setPoints"), Ranges("scheduling"), Number("settlingTime"), Number("overshoot"),
            Number("peakSensitivity"), Number("worstSensitivity"),
            Number("gainMargin"), Number("lowerGainMargin"), Number("phaseMargin"), Number("inputNoise"), Number("robustness"))
        {
            Binding = json.Find("binding") is { } binding ? BindingLimits.FromJson(binding) : null,
        };
    }

    public Json ToJson()
    {
        static Json Ranges(IEnumerable<CertifiedRange> ranges) =>
            Json.Array(
                ranges.Select(range => Json.Object(("name", range.Name), ("min", range.Min), ("max", range.Max), ("rate", range.Rate))));
        return Json.Object(
            ("setPoints", Ranges(SetPoints)), ("scheduling", Ranges(Scheduling)), ("settlingTime", SettlingTime), ("overshoot", Overshoot),
            ("peakSensitivity", PeakSensitivity), ("worstSensitivity", WorstSensitivity),
            ("gainMargin", GainMargin), ("lowerGainMargin", LowerGainMargin),
            ("phaseMargin", PhaseMargin), ("inputNoise", InputNoise), ("robustness", Robustness))
            .Plus(("binding", Binding is null ? Json.Null : BindingLimits.ToJson(Binding)));
    }

    /// <summary>In samples. A loop that is still creeping when its run ends counts as the run's length.</summary>
    private static double Settling(TrackingProblem problem, Matrix<double> slopes, LocalLaw law) =>
        Math.Min(new StepTrials(problem, slopes).Settling(law), problem.Patience);

    /// <summary>The classical margins of each loop when it is opened at its input, with the others closed.</summary>
    private static (double Up, double Down, double Phase) Margins(ComplexMatrix[] sensitivities)
    {
        (double up, double down, double phase) = (double.PositiveInfinity, 0, 180);
        for (int input = 0; input < sensitivities[0].Columns; input++)
        {
            // Past the highest frequency, the response retraces itself as its conjugate.
            Complex[] loop = [.. sensitivities.Select(s => (1 / s[input, input]) - 1)];
            foreach ((Complex a, Complex b) in loop.Zip(loop.Skip(1).Append(Complex.Conjugate(loop[^2]))))
            {
                if (a.Imaginary * b.Imaginary < 0
                    && -1 / (a + ((b - a) * a.Imaginary / (a.Imaginary - b.Imaginary))).Real is > 0 and double factor)
                {
                    (up, down) = factor > 1 ? (Math.Min(up, factor), down) : (up, Math.Max(down, factor));
                }

                if ((a.Magnitude - 1) * (b.Magnitude - 1) < 0)
                {
                    phase = Math.Min(
                        phase,
                        180 - double.RadiansToDegrees(Math.Abs((a + ((b - a) * (a.Magnitude - 1) / (a.Magnitude - b.Magnitude))).Phase)));
                }
            }
        }

        return (up, down, phase);
    }
}
