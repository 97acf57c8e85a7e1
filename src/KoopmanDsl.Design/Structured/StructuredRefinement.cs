using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Improves a law by solving again for what it has shown: the shape of its region, and where its loop goes.</summary>
internal sealed class StructuredRefinement(OutputFit fit, ResidualBound bound, Envelope envelope, DesignSession session)
{
    private static readonly double[] SizeWeights = [0.05, 0.5];

    public StructuredTrial Solve(StructuredSetting setting)
    {
        var problem = new StructuredProblem(fit, setting.Bound.Model, setting.Ball, setting.DecayRate);
        SosSolution solution = problem.Solve(setting, bound.NoiseMatters, session);
        session.Deciding = solution.Problem;
        return solution.IsOptimal && problem.Read(solution, setting.Bound.Test) is { } read && Envelope.MeanRadius(read.Region) > Collapsed
            ? new(setting, solution.Status, read, Math.Log(bound.NoiseMatters ? 1 / read.Proof.UltimateLevel : envelope.Share(read.Region)))
            : new(setting, solution.Status, null, double.NegativeInfinity);
    }

    /// <summary>Reshapes the ball and fits the bound again, to be tight where this loop goes, for as long as that gains.</summary>
    public StructuredTrial Tighten(StructuredTrial trial, double noiseWeight)
    {
        trial = Reshape(trial);
        for (int round = 0; round < 3 && trial.Candidate is { Region: var region, Proof: var proof }; round++)
        {
            Matrix<double> gain = proof.Gain.Select(row => row.Select(entry => entry[Monomial.One]).ToArray()).ToArray().ToMatrix();
            Matrix<double> visited = region.Stack(gain * proof.Shape.ToMatrix());
            StructuredTrial next = Solve(After(trial) with { Bound = bound.FitAndTest(noiseWeight, visited, session.Cancellation) });
            if (!(next.Score > trial.Score + Tie))
            {
                break;
            }

            trial = Reshape(next);
        }

        return trial;
    }

    /// <summary>Takes another form of law where it does better.</summary>
    public StructuredTrial TryLaw(StructuredTrial trial, StructuredShape law) =>
        Reshape(Solve(After(trial) with { Law = law })) is var other && other.Score > trial.Score + Tie ? other : trial;

    /// <summary>Of the laws with nearly the best region, the fastest. The rates are given with the slowest first.</summary>
    public StructuredTrial Hasten(StructuredTrial best, IEnumerable<double> rates)
    {
        double openLoop = new StructuredProblem(fit, best.Setting.Bound.Model, 1, 1).Poles().Max(pole => pole.Magnitude);
        double wanted = openLoop < 1 ? Math.Pow(openLoop, SpeedUp) : 1;
        StructuredTrial trial = best;
        foreach (double rate in rates.Where(rate => rate < best.Setting.DecayRate))
        {
            bool isTooSlow = trial.Setting.DecayRate > wanted;
            if ((!isTooSlow && rate < FastRate) || Solve(After(trial) with { DecayRate = rate }) is not { Candidate: not null } next
                || next.Score < best.Score - (isTooSlow ? PriceOfSpeed : NearlyBest))
            {
                break;
            }

            trial = next;
        }

        return trial;
    }

    /// <summary>Of the laws with nearly the lowest ultimate level, the one with the largest region. The slowest rate is first.</summary>
    public StructuredTrial Widen(StructuredTrial best, IEnumerable<double> rates) => rates
        .Where(rate => rate >= best.Setting.DecayRate).TakeLast(3)
        .SelectMany(rate => SizeWeights
            .Select(weight => Solve(After(best) with { DecayRate = rate, SizeWeight = weight }))
            .TakeWhile(trial => trial.Score > Math.Max(best.Score - (2 * NearlyBest), 0)))
        .Append(best)
        .MaxBy(trial => envelope.Share(trial.Candidate!.Region))!;

    /// <summary>The same law with a wider margin, if that costs little.</summary>
    public StructuredTrial Sturdier(StructuredTrial trial)
    {
        Matrix<double> ball = fit.Shape.IsLinear ? envelope.Clip(trial.Candidate!.Region * SturdyBall) : trial.Setting.Ball;
        StructuredTrial sturdy = Solve(trial.Setting with { Ball = ball, Margin = SturdyMargin });
        return sturdy.Score > trial.Score - Tie ? sturdy : trial;
    }

    /// <summary>A nonlinear model must be withstood on the whole ball, so the best ball is one that is shaped like its region.</summary>
    private StructuredTrial Reshape(StructuredTrial trial)
    {
        double growth = FirstGrowth;
        for (int round = 0; round < 10 && growth > LeastGrowth && !fit.Shape.IsLinear && trial.Candidate is { Region: var region }; round++)
        {
            StructuredTrial next = Solve(After(trial) with { Ball = envelope.Clip(region * growth) });
            growth = next.Score > trial.Score + Tie ? growth : Math.Sqrt(growth);
            trial = next.Score > trial.Score ? next : trial;
        }

        return trial;
    }

    /// <summary>The same setting, now seeking the windows that its law nearly held.</summary>
    private StructuredSetting After(StructuredTrial trial) =>
        trial.Setting with { Spread = envelope.SpreadAtEdge(trial.Candidate!.Region) };
}
