using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Searches the ball's radius R, the decay rate λ and the noise weight w, so that the user need know none of them.</summary>
internal sealed class StructuredSearch
{
    private const int SmallestRadius = 27;
    private const double UsualRate = 0.995;

    private static readonly double[] Rates =
        [0.9999, 0.999, UsualRate, 0.99, 0.98, 0.97, 0.95, 0.93, 0.9, 0.85, 0.8, 0.75, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1];

    private static readonly double[] Weights = [0.1, 1, 10, 100];

    private readonly double[] _rates;
    private readonly int? _maxLawDegree;
    private readonly Lazy<(UncertainModel Model, HeldOut Test)>[] _bounds;
    private readonly Envelope _envelope;
    private readonly StructuredRefinement _refinement;
    private readonly Dictionary<Point, StructuredTrial> _grid = [];
    private StructuredTrial? _best;

    public StructuredSearch(DesignSpec spec, OutputFit fit, ResidualBound bound, DesignSession session)
    {
        (Fit, NoiseMatters, _maxLawDegree) = (fit, bound.NoiseMatters, spec.MaxLawDegree);

        // With noise the score is a ratio to the region, which would rise by merely reaching where nothing was logged.
        _envelope = new(fit, bound.LargestNorm * (fit.Shape.Window.UsesPresentReading && !NoiseMatters ? PresentStretch : 1));
        _rates = spec.DecayRate is { } declared ? [declared] : [.. Rates.Where(rate => !NoiseMatters || rate >= FastRate)];
        _bounds =
            [.. Weights.Select(weight => new Lazy<(UncertainModel, HeldOut)>(() => bound.FitAndTest(weight, null, session.Cancellation)))];
        _refinement = new(fit, bound, _envelope, session);
    }

    public OutputFit Fit { get; }

    /// <summary>Whether laws are scored by their ultimate level. If not, it is by their region.</summary>
    public bool NoiseMatters { get; }

    /// <summary>How good the best law is, as a logarithm, or −∞ where none was found.</summary>
    public double BestScore => _best?.Score ?? double.NegativeInfinity;

    /// <summary>The slowest rate that is tried.</summary>
    public double SlowestRate => _rates[0];

    /// <summary>How the easiest program ended. Where it is infeasible, so is every other.</summary>
    public SdpStatus EasiestStatus => Try(Easiest).Status;

    /// <summary>The program that asks least: the smallest ball, the slowest rate, and the least residual put down to the model.</summary>
    private static Point Easiest => new(SmallestRadius, 0, 0);

    /// <summary>Searches with a linear law.</summary>
    public StructuredSearch Explore()
    {
        if (Start() is { } start)
        {
            Point top = Climb(start, NoiseMatters ? [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)] : [new(1, 0, 0)]);
            _best = _refinement.Tighten(Try(top), Weights[top.Weight]);
        }

        return this;
    }

    /// <summary>Takes each higher degree of law where it does better. A cubic may gain where a quadratic does not.</summary>
    public void TryNonlinearLaws()
    {
        IEnumerable<StructuredShape> laws = Fit.Shape.Laws().Skip(1).Where(law => law.Keeps(_maxLawDegree));
        _best = _best is null ? null : laws.Aggregate(_best, _refinement.TryLaw);
    }

    /// <summary>The laws found, in the order of preference. With noise, their ultimate level may be 1 or more.</summary>
    public IEnumerable<StructuredCandidate> Candidates()
    {
        if (_best is not { Candidate.Proof.UltimateLevel: var level } best)
        {
            return [];
        }

        StructuredTrial chosen = level >= 1 ? best : NoiseMatters ? _refinement.Widen(best, _rates) : _refinement.Hasten(best, _rates);
        StructuredTrial[] trials =
            [level >= 1 ? best : _refinement.Sturdier(chosen), chosen, best, .. _grid.Values.OrderByDescending(trial => trial.Score)];
        return trials.Select(trial => trial.Candidate).OfType<StructuredCandidate>().Distinct();
    }

    public UncertainModel Model(int weight) => _bounds[weight].Value.Model;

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
                if (Try(new(radius, rate, 0)).Candidate is not null)
                {
                    return new(radius, rate, 0);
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
                while (Score(point.Moved(direction, sign)) > Score(point) + LeastClimb)
                {
                    point = point.Moved(direction, sign);
                }
            }
        }

        return point;
    }

    private double Score(Point point) =>
        point.Radius is >= 0 and <= SmallestRadius && (uint)point.Rate < _rates.Length && (uint)point.Weight < Weights.Length
            ? Try(point).Score
            : double.NegativeInfinity;

    private StructuredTrial Try(Point point) => _grid.TryGetValue(point, out StructuredTrial? trial)
        ? trial
        : _grid[point] = _refinement.Solve(new(Fit.Shape, _bounds[point.Weight].Value, Ball(point), _envelope.Spread, _rates[point.Rate]));

    private Matrix<double> Ball(Point point) => _envelope.Shape * Math.Pow(RadiusStep, point.Radius);

    /// <summary>Indices into the grids of radii, rates and weights.</summary>
    private readonly record struct Point(int Radius, int Rate, int Weight)
    {
        public Point Moved(Point by, int sign) => new(Radius + (sign * by.Radius), Rate + (sign * by.Rate), Weight + (sign * by.Weight));
    }
}
