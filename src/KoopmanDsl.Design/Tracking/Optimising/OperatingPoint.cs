using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>How a law does at one point.</summary>
/// <param name="Law">The law.</param>
/// <param name="Loop">Its frequency responses.</param>
/// <param name="SetPoints">Its errors after steps of the set points.</param>
/// <param name="Loads">Those after steps of the loads.</param>
/// <param name="Excess">By what share it passes each limit. The overshoots come last.</param>
internal sealed record PointScore(LocalLaw Law, LoopReading Loop, ErrorSum SetPoints, ErrorSum Loads, double[] Excess)
{
    public double Error => (LoadShare * Math.Log(Loads.Value)) + ((1 - LoadShare) * Math.Log(SetPoints.Value));

    /// <summary>The largest excess of a limit that was declared, or that the proof needs.</summary>
    public double Breach => Excess.SkipLast(SetPoints.Steps.Length).Max();
}

/// <summary>A weighted sum of the errors after steps, and of what noise adds to them in the time between steps.</summary>
internal sealed record ErrorSum((double Weight, StepErrors Errors)[] Steps, double Samples, double Wander)
{
    public double Value { get; } = Steps.Sum(step => step.Weight * step.Errors.Sum) + (Samples * Wander);
}

/// <summary>A point's score near a law, as functions of a step along the directions.</summary>
/// <param name="Gradient">Of the error.</param>
/// <param name="Hessian">Of the error, roughly.</param>
/// <param name="Metric">How much a step changes the loop.</param>
/// <param name="Limits">The gradient of each excess that is near or above zero, with its index.</param>
internal sealed record PointModel(
    double[] Gradient, Matrix<double> Hessian, Matrix<double> Metric, (int Index, double[] Gradient)[] Limits);

/// <summary>Scores laws on the plants at one value of s, against the limits that hold there.</summary>
internal sealed class OperatingPoint
{
    private readonly TrackingProblem _problem;
    private readonly LoopAssessment _assessment;
    private readonly FrequencyLimits _limits;
    private readonly (double Weight, StepTest Test, double Overshoot)[] _steps;
    private readonly (StepTest Test, double Peak)[] _loads;
    private readonly double _dwell;
    private readonly Lazy<double> _knownRate;

    /// <param name="problem">The design.</param>
    /// <param name="spectrum">The frequencies at which the limits are kept.</param>
    /// <param name="set">The plants.</param>
    /// <param name="point">s.</param>
    /// <param name="known">A law that is proven there. Any limit that it could not keep is eased to its figure.</param>
    public OperatingPoint(TrackingProblem problem, LoopSpectrum spectrum, SlopeSet set, double[] point, LocalLaw known)
    {
        (_problem, Point, Slopes, _assessment) = (problem, point, set.At(point).Slopes, new(problem, spectrum, set, point));
        (Known, KnownLoop, var trials) = (known, _assessment.Read(known.Gains), new StepTrials(problem, Slopes));
        StepErrors Run(StepTest test) => new(problem, Slopes, known, test, problem.Patience);
        _steps =
        [
            .. trials.Large.Select(test => (1 - LawThresholds.LargeShare, test with { Limits = null }, LawThresholds.FreeOvershoot)),
            .. trials.Large.Select(test => (LawThresholds.LargeShare - FullShare, test, LawThresholds.FreeOvershoot)),
            .. from test in trials.Steps(FullStep * LawThresholds.LargeStep)
               let errors = Run(test)
               where double.IsFinite(errors.Sum)
               select (FullShare / FullStep, test, Math.Max(errors.Overshoot, LawThresholds.FreeOvershoot)),
        ];
        StepErrors[] loads = [.. trials.Loads.Select(Run)];
        double least = Blur * loads.Max(errors => errors.Peak);
        Length = loads.Max(errors => errors.Length);
        _loads = [.. trials.Loads.Zip(loads, (test, errors) => (test, Math.Max(errors.Peak, least)))];

        // The mean magnitude of normal noise is this share of its deviation.
        _dwell = Dwell * Length * Math.Sqrt(2 / Math.PI);
        (_limits, _knownRate) = (Limits(), new(() => 1 - Radius(known)));
    }

    public double[] Point { get; }

    /// <summary>Each signal's learned slope here, for a law that acts on the signals as they are. Null for one in the window.</summary>
    public double[]? Stretches { get; init; }

    public Matrix<double> Slopes { get; }

    public LocalLaw Known { get; }

    public LoopReading KnownLoop { get; }

    public LoopSpectrum Spectrum => _assessment.Response.Spectrum;

    /// <summary>The samples in which the known law gets over a load.</summary>
    public int Length { get; }

    /// <summary>In radians a sample, where the known law begins to let loads through.</summary>
    public double Crossover =>
        Spectrum.Frequencies.Where((_, f) => KnownLoop.Peaks[f].Sensitivity > CrossoverSensitivity).FirstOrDefault(Math.PI);

    /// <summary>The samples that one score runs through.</summary>
    public double Samples => (double)Length * (_steps.Length + _loads.Length);

    /// <summary>Null if the loop does not come to rest.</summary>
    /// <param name="both">[K, F].</param>
    /// <param name="longest">The samples that it may take.</param>
    /// <param name="further">The overshoot that it is allowed beyond a full law's.</param>
    public PointScore? Score(Matrix<double> both, int longest, double further)
    {
        LocalLaw law = LocalLaw.Of(both, _problem.Increments.States);
        StepErrors Run(StepTest test, double? size = null) => new(_problem, Slopes, law, test, longest, size);
        (double, StepErrors)[] loads =
            [.. _loads.Select(load => (1.0, Run(load.Test, load.Peak))).TakeWhile(step => double.IsFinite(step.Item2.Sum))];
        if (loads.Length < _loads.Length || !law.Unwinds())
        {
            return null;
        }

        (double Weight, StepErrors Errors)[] steps = [.. _steps.Select(step => (step.Weight, Run(step.Test)))];
        LoopReading loop = _assessment.Read(law.Gains);
        double wander = _limits.Wander(loop);
        double Allowed(int step) => Math.Max(_steps[step].Overshoot, LawThresholds.FreeOvershoot + further);
        var score = new PointScore(
            law,
            loop,
            new(steps, _steps.Sum(step => step.Weight) * _dwell, wander),
            new(loads, loads.Length * _dwell, wander),
            [.. _limits.Excess(loop), .. steps.Select((step, i) => OvershootScale * (step.Errors.Overshoot - Allowed(i)))]);
        return double.IsFinite(score.Error + score.Excess.Sum()) ? score : null;
    }

    /// <summary>Whether no mode has fallen below a share of the known law's rate. One that steps hardly stir could grow unseen.</summary>
    public bool Decays(LocalLaw law, LocalLaw before, double share) =>
        Radius(law) is var radius && (1 - radius >= share * _knownRate.Value || radius <= Radius(before));

    public bool IsStable(LocalLaw law) => Radius(law) < 1;

    /// <summary>The factor that <see cref="Stretches"/> put on a gain from an output to an input.</summary>
    public double Stretch(int input, int output) => Stretches is { } slopes ? slopes[input] / slopes[_problem.Window.Drivers + output] : 1;

    /// <summary>From an input to an output, in the window's units.</summary>
    public Complex Plant(int output, int input, int f)
    {
        (ComplexMatrix rows, int m, int p) = (_assessment.Response.Plant(f), _problem.Window.Inputs, _problem.Window.Outputs);
        return -rows.Block(0, p, m, p).Invert().By(rows.Block(0, p, input, 1))[output, 0];
    }

    public PointModel Linearise(PointScore score, Influence influence)
    {
        double nudge = Nudge * score.Law.Gains.Size();
        LocalLaw[] nudged = [.. influence.Directions.Select(direction => score.Law.Moved(direction, nudge))];
        (double[] gradient, double[] wander) = (new double[influence.Count], _limits.WanderGradient(score.Loop, influence));
        Matrix<double> hessian = Linear.Zeros(influence.Count, influence.Count);
        List<double[]> overshoots = [];
        foreach ((ErrorSum sum, double share) in new[] { (score.SetPoints, 1 - LoadShare), (score.Loads, LoadShare) })
        {
            VectorOps.AddScaled(share * sum.Samples / sum.Value, wander, gradient);
            foreach ((double weight, StepErrors errors) in sum.Steps)
            {
                (double[] slope, Matrix<double> curvature, double[] overshoot) = errors.Linearise(nudged, nudge);
                VectorOps.AddScaled(share * weight / sum.Value, slope, gradient);
                hessian += share * weight / sum.Value * curvature;
                VectorOps.Scale(OvershootScale, overshoot);
                overshoots.Add(overshoot);
            }
        }

        int firstOvershoot = score.Excess.Length - score.SetPoints.Steps.Length;
        double[] Gradient(int index) =>
            index < firstOvershoot ? _limits.Gradient(score.Loop, influence, index) : overshoots[index - firstOvershoot];
        IEnumerable<int> near = Enumerable.Range(0, score.Excess.Length).Where(index => score.Excess[index] > NearlyActive);
        return new(gradient, hessian, _limits.Metric(score.Loop, influence), [.. near.Select(index => (index, Gradient(index)))]);
    }

    private double Radius(LocalLaw law) => _problem.Increments.Closed(Slopes, law.Gains).A.SpectralRadius();

    private FrequencyLimits Limits()
    {
        (LoopFigures limits, LoopFigures known) = (_problem.Limits, KnownLoop.Figures);
        if (known.Excess(limits) > EasedExcess)
        {
            double ringing = Math.Max(Ringing, KnownLoop.Points.Select(_assessment.Ringing).Max());
            return new(_problem, _assessment, limits.Looser(known), Math.Max(DelayGain, _assessment.DelayGain(KnownLoop)), ringing);
        }

        double robustness = Point.Length == 0 ? limits.Robustness : Math.Max(ScheduledRobustness, known.Robustness);
        return new(_problem, _assessment, limits with { Robustness = robustness }, DelayGain, Ringing);
    }
}
