using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>Searches the ball's radius R, the decay rate λ and the noise weight w, so that the user need know none of them.</summary>
internal sealed class StructuredSearch(DesignSpec spec, OutputFit fit, ResidualBound bound, DesignSession session)
{
    /// <summary>Scores this close, 2 %, are a tie, which the declared model, the linear law and the faster rate win.</summary>
    public const double Tolerance = 0.02;

    /// <summary>Each ball is this much smaller than the one before, from the largest whitened norm in the data.</summary>
    private const double RadiusStep = 0.8;

    private const int SmallestRadius = 27;

    /// <summary>A region whose mean radius is below this share of the data's spread has collapsed.</summary>
    private const double Collapsed = 1e-3;

    private const double UsualRate = 0.995;

    private static readonly double[] Rates = [0.9999, 0.999, UsualRate, 0.99, 0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5];
    private static readonly double[] Weights = [0.1, 1, 10, 100];

    private readonly double[] _rates = spec.DecayRate is { } declared ? [declared] : Rates;
    private readonly IReadOnlyList<StructuredShape> _laws = fit.Shape.Laws();
    private readonly double _largestRadius = bound.LargestNorm;
    private readonly Dictionary<int, UncertainModel> _models = [];
    private readonly Dictionary<Point, Trial> _trials = [];
    private Point? _best;

    public OutputFit Fit => fit;

    /// <summary>Whether laws are scored by their ultimate level. If not, it is by their region.</summary>
    public bool NoiseMatters { get; } = bound.NoiseMatters;

    /// <summary>How good the best law is, as a logarithm, or −∞ where none was found.</summary>
    public double BestScore => _best is { } best ? Score(best) : double.NegativeInfinity;

    /// <summary>The slowest rate that is tried.</summary>
    public double SlowestRate => _rates[0];

    /// <summary>How the easiest program ended. Where it is infeasible, so is every other.</summary>
    public SdpStatus EasiestStatus => Try(Easiest).Status;

    /// <summary>The program that asks least: the smallest ball, the slowest rate, and the least residual put down to the model.</summary>
    private static Point Easiest => new(SmallestRadius, 0, 0, 0);

    /// <summary>Searches with a linear law.</summary>
    public StructuredSearch Explore()
    {
        _best = Start() is { } start
            ? Climb(start, NoiseMatters ? [new(1, 0, 0, 0), new(0, 1, 0, 0), new(0, 0, 1, 0)] : [new(1, 0, 0, 0)])
            : null;
        return this;
    }

    /// <summary>Takes a quadratic law where it does better on the best ball, or can hold a larger one.</summary>
    public void TryQuadraticLaw()
    {
        Point[] quadratic =
            _laws.Count > 1 && _best is { } best ? [best with { Law = 1 }, best with { Law = 1, Radius = best.Radius - 1 }] : [];
        if (quadratic.Any(point => Score(point) > BestScore + Tolerance))
        {
            _best = Climb(quadratic.MaxBy(Score), [new(1, 0, 0, 0)]);
        }
    }

    /// <summary>The laws found, the best first, after trying faster rates. With noise, their ultimate level may be 1 or more.</summary>
    public IEnumerable<StructuredCandidate> Candidates()
    {
        if (_best is not { } best)
        {
            return [];
        }

        for (double enough = Score(best) - Tolerance; !NoiseMatters && Score(best with { Rate = best.Rate + 1 }) > enough;)
        {
            best = best with { Rate = best.Rate + 1 };
        }

        return _trials.OrderByDescending(trial => trial.Key == best).ThenByDescending(trial => trial.Value.Score)
            .Select(trial => trial.Value.Candidate).OfType<StructuredCandidate>();
    }

    public UncertainModel Model(int weight) =>
        _models.TryGetValue(weight, out UncertainModel? model) ? model : _models[weight] = bound.Fit(Weights[weight], session.Cancellation);

    /// <summary>The largest feasible ball on a coarse grid, at the usual rate or else a slower one.</summary>
    private Point? Start()
    {
        for (int rate = Math.Max(Array.IndexOf(_rates, UsualRate), 0); rate >= 0; rate--)
        {
            if (Try(Easiest with { Rate = rate }).Status is not (SdpStatus.Optimal or SdpStatus.NearOptimal))
            {
                continue;
            }

            for (int radius = 0; radius <= SmallestRadius; radius += 3)
            {
                if (Try(new(radius, rate, 0, 0)).Candidate is not null)
                {
                    return new(radius, rate, 0, 0);
                }
            }
        }

        return null;
    }

    /// <summary>Moves along each direction, either way, for as long as the score rises.</summary>
    private Point Climb(Point point, Point[] directions)
    {
        for (Point? before = null; point != before;)
        {
            before = point;
            foreach ((Point direction, int sign) in directions.SelectMany(direction => new[] { (direction, 1), (direction, -1) }))
            {
                while (Score(point.Moved(direction, sign)) > Score(point) + 1e-3)
                {
                    point = point.Moved(direction, sign);
                }
            }
        }

        return point;
    }

    private double Radius(int index) => _largestRadius * Math.Pow(RadiusStep, index);

    private double Score(Point point) =>
        point.Radius is >= 0 and <= SmallestRadius && (uint)point.Rate < _rates.Length && (uint)point.Weight < Weights.Length
            ? Try(point).Score
            : double.NegativeInfinity;

    private Trial Try(Point point)
    {
        if (!_trials.TryGetValue(point, out Trial? trial))
        {
            var problem = new StructuredProblem(fit, Model(point.Weight), Radius(point.Radius), _rates[point.Rate]);
            SosSolution solution = problem.Solve(_laws[point.Law], NoiseMatters, session);
            session.Deciding = solution.Problem;
            StructuredCandidate? candidate = solution.IsOptimal && problem.Read(solution) is { Radius: > Collapsed } read ? read : null;
            _trials[point] = trial = new(solution.Status, candidate, candidate is null ? double.NegativeInfinity : Score(candidate));
        }

        return trial;
    }

    /// <summary>
    /// With noise, how low the ultimate level is. Without, the share of the data in the region, smoothed so that a small region still
    /// ranks.
    /// </summary>
    private double Score(StructuredCandidate candidate) => NoiseMatters
        ? -Math.Log(candidate.Proof.UltimateLevel)
        : Math.Log(fit.Samples.Spread(5000).Average(k => 1 / (1 + Math.Pow(candidate.Law.LevelAt(fit.Samples.Window(k)), 4))));

    /// <summary>Indices into the grids of radii, rates, weights and forms of law.</summary>
    private readonly record struct Point(int Radius, int Rate, int Weight, int Law)
    {
        public Point Moved(Point by, int sign) =>
            new(Radius + (sign * by.Radius), Rate + (sign * by.Rate), Weight + (sign * by.Weight), Law);
    }

    private sealed record Trial(SdpStatus Status, StructuredCandidate? Candidate, double Score);
}
