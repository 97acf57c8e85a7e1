using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Structured;

/// <summary>Improves a law by solving again for what it has shown: the shape of its region, and where its loop goes.</summary>
internal sealed class StructuredRefinement(OutputFit fit, ResidualBound bound, Envelope envelope, DesignSession session)
{
    /// <summary>Scores this close, 2 %, are a tie, which the declared model, the linear law and the sturdier proof win.</summary>
    public const double Tolerance = 0.02;

    /// <summary>A score within 10 % of the best is nearly as good.</summary>
    public const double NearlyBest = 0.105;

    /// <summary>To settle this many times as fast as a stable plant does alone, a law may give up two thirds of the region.</summary>
    private const double SpeedUp = 2.5, PriceOfSpeed = 1.1;

    /// <summary>A faster rate than this is taken only to outrun a plant that is fast itself.</summary>
    public const double FastRate = 0.5;

    /// <summary>With this least eigenvalue in each Gram matrix, a proof survives the rounding of its law to single precision.</summary>
    private const double SturdyMargin = 1e-5;

    /// <summary>A region whose mean radius is below this share of the data's spread has collapsed.</summary>
    private const double Collapsed = 1e-3;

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
            if (!(next.Score > trial.Score + Tolerance))
            {
                break;
            }

            trial = Reshape(next);
        }

        return trial;
    }

    /// <summary>Takes another form of law where it does better.</summary>
    public StructuredTrial TryLaw(StructuredTrial trial, StructuredShape law) =>
        Reshape(Solve(After(trial) with { Law = law })) is var other && other.Score > trial.Score + Tolerance ? other : trial;

    /// <summary>Of the laws with nearly the best region, the fastest.</summary>
    /// <param name="best">The law with the best region.</param>
    /// <param name="rates">The rates to choose from, the slowest first.</param>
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

    /// <summary>Of the laws with nearly the lowest ultimate level, the one with the largest region.</summary>
    /// <param name="best">The law with the lowest level.</param>
    /// <param name="rates">The rates to choose from, the slowest first.</param>
    public StructuredTrial Widen(StructuredTrial best, IEnumerable<double> rates) => rates
        .Where(rate => rate >= best.Setting.DecayRate).TakeLast(3)
        .SelectMany(rate => SizeWeights
            .Select(weight => Solve(After(best) with { DecayRate = rate, SizeWeight = weight }))
            .TakeWhile(trial => trial.Score > Math.Max(best.Score - (2 * NearlyBest), 0)))
        .Append(best)
        .MaxBy(trial => envelope.Share(trial.Candidate!.Region))!;

    /// <summary>The same law with a wider margin, if that costs little. It costs least on a ball that the region nearly fills.</summary>
    public StructuredTrial Sturdier(StructuredTrial trial)
    {
        Matrix<double> ball = fit.Shape.IsLinear ? envelope.Clip(trial.Candidate!.Region * 1.5) : trial.Setting.Ball;
        StructuredTrial sturdy = Solve(trial.Setting with { Ball = ball, Margin = SturdyMargin });
        return sturdy.Score > trial.Score - Tolerance ? sturdy : trial;
    }

    /// <summary>A nonlinear model must be withstood on the whole ball, so the best ball is one that is shaped like its region.</summary>
    private StructuredTrial Reshape(StructuredTrial trial)
    {
        double growth = 1.4;
        for (int round = 0; round < 10 && growth > 1.06 && !fit.Shape.IsLinear && trial.Candidate is { Region: var region }; round++)
        {
            StructuredTrial next = Solve(After(trial) with { Ball = envelope.Clip(region * growth) });
            growth = next.Score > trial.Score + Tolerance ? growth : Math.Sqrt(growth);
            trial = next.Score > trial.Score ? next : trial;
        }

        return trial;
    }

    /// <summary>The same setting, now seeking the windows that its law nearly held.</summary>
    private StructuredSetting After(StructuredTrial trial) =>
        trial.Setting with { Spread = envelope.SpreadAtEdge(trial.Candidate!.Region) };
}
