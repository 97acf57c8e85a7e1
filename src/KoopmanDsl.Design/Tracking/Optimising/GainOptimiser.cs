using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A law of a family, with its score at each operating point.</summary>
/// <param name="Parameters">θ.</param>
/// <param name="Scores">For each point.</param>
/// <param name="Bounds">By how much it passes each of the family's bounds.</param>
internal sealed record Candidate(double[] Parameters, PointScore[] Scores, double[] Bounds)
{
    /// <summary>The mean logarithm of the errors, and a penalty on every limit that is passed.</summary>
    public double Cost { get; } = Scores.Average(score => score.Error)
        + (Penalty * Scores.SelectMany(score => score.Excess).Concat(Bounds).Sum(excess => excess > 0 ? excess * excess : 0));

    public double Breach => Scores.Max(score => score.Breach);
}

/// <summary>Finds the law of a family with the least error under the limits, by sequential quadratic programs.</summary>
/// <remarks>A step is damped by how much it changes the sensitivity, so the gains' own scales do not matter.</remarks>
internal sealed class GainOptimiser(TrackingProblem problem, OperatingPoint[] points, LawFamily family)
{
    private readonly double[][] _weights = [.. points.Select(family.Weights)];

    private Influence Influence => field ??= new(points[0].Spectrum, family.Directions);

    public int Size => _weights[0].Length;

    /// <summary>The iterations that the budget allows, from the nanoseconds that each part of one takes.</summary>
    public int Affordable
    {
        get
        {
            (double states, double signals, double directions) =
                (problem.Increments.States, problem.Increments.Looped.Length, family.Directions.Length);
            double steps = points.Sum(point => point.Samples) * (3 + (directions / 4)) * (10 + (states * signals / 4));
            double responses = points[0].Spectrum.Frequencies.Length * ((600 * signals * signals) + (directions * directions));
            double all = steps + (points.Length * (responses + Math.Pow(states, 3))) + Math.Pow(Size, 3);
            return (int)Math.Min(Budget / all, Iterations);
        }
    }

    /// <summary>Null unless the loop comes to rest at every point.</summary>
    /// <param name="parameters">θ.</param>
    /// <param name="longest">The samples that it may take.</param>
    public Candidate? Score(double[] parameters, int? longest = null)
    {
        problem.BeginTrial();
        int samples = Math.Min(longest ?? int.MaxValue, problem.Patience);
        PointScore[] scores =
        [
            .. points.Select(point => point.Score(family.At(parameters, point), samples, family.FurtherOvershoot))
                .TakeWhile(score => score is not null)!,
        ];
        return scores.Length < points.Length ? null : new(parameters, scores, family.Bounds.Times(parameters));
    }

    /// <summary>A few more iterations, for as long as the law passes a limit.</summary>
    public Candidate Mend(Candidate law) => Iterate(law, FewIterations, candidate => candidate.Breach < SlightBreach);

    public Candidate Improve(Candidate law, int iterations) => Iterate(law, Math.Min(iterations, Math.Max(Affordable, FewIterations)));

    private Candidate Iterate(Candidate law, int iterations, Func<Candidate, bool>? isDone = null)
    {
        double damping = FirstDamping;
        for (int iteration = 0, slight = 0; iteration < iterations && slight < 2 && isDone?.Invoke(law) != true; iteration++)
        {
            Model model = Linearise(law);
            Candidate? better = null;
            for (int attempt = 0; attempt < 5 && better is null; attempt++)
            {
                // Levenberg and Marquardt's rule: trust the model further where it kept its promise.
                (better, double achieved) = Step(law, model, damping);
                damping *= better is null ? FailedDamping : achieved > GoodStep ? EasedDamping : achieved < PoorStep ? 2 : 1;
            }

            if (better is null)
            {
                break;
            }

            (slight, law) = (law.Cost - better.Cost < Converged && damping < TrustedDamping ? slight + 1 : 0, better);
        }

        return law;
    }

    /// <summary>A better law or null, and the share of the promised gain that it achieved.</summary>
    private (Candidate? Better, double Achieved) Step(Candidate law, Model model, double damping)
    {
        Matrix<double> hessian = model.Hessian + (damping * (model.Metric + (DampedCurvature * model.Hessian)))
            + Linear.Diagonal((model.Hessian.Diagonal() + model.Metric.Diagonal()).Select(entry => (Ridge * entry) + LeastCurvature));
        var program = new PenalisedQuadratic(model.Gradient, hessian, model.Rows, model.Offsets(law), Penalty);
        double[] step = program.Minimise();
        double promised = program.At(new double[Size]) - program.At(step);
        int longest = Patience * law.Scores.Max(score => score.SetPoints.Steps.Concat(score.Loads.Steps).Max(run => run.Errors.Length));
        Candidate? Try(double[] change) => Score([.. law.Parameters.Zip(change, (value, by) => value + by)], longest);
        Candidate? trial = Try(step);

        // The limits are curved, so a step along them leaves them. Solving again from where they were found to be steers it back.
        if (trial is not null && law.Cost - trial.Cost < promised / 2)
        {
            double[] offsets = [.. model.Offsets(trial).Zip(model.Rows.Times(step), (found, linear) => found - linear)];
            Candidate? corrected = Try((program with { Offsets = offsets }).Minimise());
            trial = corrected?.Cost < trial.Cost ? corrected : trial;
        }

        bool Decays(int k) => points[k].Decays(trial!.Scores[k].Law, law.Scores[k].Law, family.LeastDecay);
        return trial?.Cost < law.Cost && Enumerable.Range(0, points.Length).All(Decays)
            ? (trial, (law.Cost - trial.Cost) / promised)
            : (null, 0);
    }

    private Model Linearise(Candidate law)
    {
        PointModel[] local = [.. points.Select((point, k) => point.Linearise(law.Scores[k], Influence))];
        int count = family.Directions.Length;
        double[] Spread(int k, double[] gradient) => [.. _weights[k].Select((weight, i) => weight * gradient[i % count])];
        Matrix<double> Weighted(Matrix<double> form, int k) =>
            Matrix<double>.Build.Dense(Size, Size, (i, j) => _weights[k][i] * _weights[k][j] * form.At(i % count, j % count));
        Matrix<double> Mean(Func<PointModel, Matrix<double>> part) => local.Select(part).Select(Weighted).Sum() / local.Length;
        double[] mean = new double[Size];
        foreach ((int k, PointModel model) in local.Index())
        {
            VectorOps.AddScaled(1.0 / local.Length, Spread(k, model.Gradient), mean);
        }

        return new(
            mean,
            Mean(model => model.Hessian),
            Mean(model => model.Metric),
            [.. local.SelectMany((model, k) => model.Limits.Select(limit => Spread(k, limit.Gradient))), .. family.Bounds],
            at => [.. local.SelectMany((model, k) => model.Limits.Select(limit => at.Scores[k].Excess[limit.Index])), .. at.Bounds]);
    }

    /// <summary>Every point's model in terms of θ, and the way to read from a law the excess that each row is the gradient of.</summary>
    private sealed record Model(
        double[] Gradient, Matrix<double> Hessian, Matrix<double> Metric, double[][] Rows, Func<Candidate, double[]> Offsets);
}
