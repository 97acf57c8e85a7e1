using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>PID loops with their score.</summary>
/// <param name="Testbed">It has their filter.</param>
/// <param name="Family">Their pairing.</param>
/// <param name="Candidate">Their gains and scores.</param>
internal sealed record TunedPid(Testbed Testbed, PidFamily Family, Candidate Candidate)
{
    public PidLoop[] Loops => Family.Settings(Candidate.Parameters);

    /// <summary>[K, F].</summary>
    public Matrix<double> Law => Candidate.Scores[0].Law.Both;

    /// <summary>The loops kept to the limits at the fine points too. Null if they are unstable at one.</summary>
    public TunedPid? Mended()
    {
        var optimiser = new GainOptimiser(Testbed.Problem, Testbed.Fine, Family.Around(Candidate.Parameters));
        Candidate? fine = optimiser.Score(Candidate.Parameters) is { } found ? optimiser.Mend(found) : null;
        bool isStable = fine is not null && Testbed.Fine.Zip(fine.Scores).All(at => at.First.IsStable(at.Second.Law));
        return isStable && From(Testbed, Family, Family.Settings(fine!.Parameters), Testbed.Rough, 0) is { } typed ? typed : null;
    }

    /// <summary>The best loops near these, at some points of the testbed. Null if these do not come to rest there.</summary>
    public static TunedPid? From(Testbed testbed, PidFamily family, PidLoop[] loops, OperatingPoint[] points, int iterations)
    {
        double[] parameters = family.Parameters(loops);
        var optimiser = new GainOptimiser(testbed.Problem, points, family.Around(parameters));
        return optimiser.Score(parameters, PidPatience * points.Max(point => point.Length)) is { } start
            ? new(testbed, family, optimiser.Improve(start, iterations))
            : null;
    }
}

/// <summary>Finds the pairing, the filter and the gains of the PID loops with the least error, under the limits over a whole box.</summary>
/// <param name="problem">The design.</param>
/// <param name="known">The law of the quadratic cost, from which the loops take their first gains.</param>
/// <param name="hasDerivative">False for PI loops.</param>
internal sealed class PidSearch(TrackingProblem problem, ProvenLaw known, bool hasDerivative)
{
    private readonly Dictionary<int, Testbed> _testbeds = [];

    /// <inheritdoc cref="Testbed.BypassesCurves"/>
    public bool BypassesCurves { get; init; }

    /// <summary>A filter that is quick beside the known loop.</summary>
    public Testbed First => field ??= At(FirstRung);

    private int FirstRung =>
        hasDerivative ? (int)Math.Clamp(Math.Round(Math.Log2(FirstFilter * At(0).Rough.Min(point => point.Length))), 0, SlowestFilter) : 0;

    /// <summary>Null if no loops were found that come to rest.</summary>
    public TunedPid? Run()
    {
        (int[] Pairing, TunedPid? Pid) start = Pairings().Select(pairing => (pairing, Start(pairing))).MinBy(choice => Cost(choice.Item2));
        if (start.Pid is null)
        {
            return null;
        }

        TunedPid? Tuned(int rung, TunedPid from, int iterations) =>
            TunedPid.From(At(rung), new(At(rung).Problem, start.Pairing, hasDerivative), from.Loops, At(rung).Rough, iterations);
        (int rung, TunedPid best) = (FirstRung, Tuned(FirstRung, start.Pid, Iterations) ?? start.Pid);
        foreach (int way in hasDerivative ? [1, -1] : Array.Empty<int>())
        {
            while (rung + way >= 0 && rung + way <= SlowestFilter && Tuned(rung + way, best, FewIterations) is { } next
                && Cost(next) < Cost(best) - Converged)
            {
                (rung, best) = (rung + way, next);
            }

            if (rung != FirstRung)
            {
                break;
            }
        }

        return best.Mended();
    }

    private static double Cost(TunedPid? pid) => pid?.Candidate.Cost ?? double.PositiveInfinity;

    /// <summary>The filter's time doubles from one rung to the next.</summary>
    private Testbed At(int rung) => _testbeds.TryGetValue(rung, out Testbed? testbed)
        ? testbed
        : _testbeds[rung] = new(problem, known, hasDerivative ? 1 - (1 / (1 + Math.ScaleB(QuickestFilter, rung))) : 0)
        {
            BypassesCurves = BypassesCurves,
        };

    /// <summary>Those with the largest products of static gains, which for two loops is the order of the relative gain array.</summary>
    private int[][] Pairings()
    {
        (int m, int p, IReadOnlyList<int> tracked) = (problem.Window.Inputs, problem.Window.Outputs, problem.Increments.Tracked);
        Matrix<double> rest = problem.Increments.Rest(First.Set.At(First.Rough[First.Rough.Length / 2].Point).Slopes);
        Matrix<double> gains = rest.SubMatrix(0, p, m, p).Inverted().By(rest.SubMatrix(0, p, 0, m));
        double Strength(int[] pairing) => pairing.Select((i, j) => Math.Log(Math.Abs(gains[tracked[j], i]) * problem.HalfRanges[i])).Sum();
        int[][] pairings = [[]];
        for (int j = 0; j < tracked.Count; j++)
        {
            pairings = [.. pairings
                .SelectMany(earlier => Enumerable.Range(0, m).Except(earlier).Select(int[] (input) => [.. earlier, input]))
                .OrderByDescending(Strength).Take(j == tracked.Count - 1 ? MostPairings : 100)];
        }

        return pairings;
    }

    /// <summary>The best of some textbook shapes, at a crossover that falls from the known law's for as long as that helps.</summary>
    private TunedPid? Start(int[] pairing)
    {
        (PidFamily family, double[] frequencies) = (new(First.Problem, pairing, hasDerivative), First.Problem.Spectrum.Frequencies);
        double highest = 2 * First.Rough.Max(point => point.Crossover);
        double lowest = Math.Max(LowestCrossover * First.Rough.Min(point => point.Crossover), frequencies[0]);
        TunedPid? best = null;
        for (double crossover = Math.Min(highest, 1); crossover > lowest; crossover /= CrossoverStep)
        {
            int f = Array.FindLastIndex(frequencies, frequency => frequency <= crossover);
            TunedPid? gentler = PidShapes.Where(shape => hasDerivative || shape.Lead == 0)
                .Select(shape => TunedPid.From(First, family, family.Settings(Crossing(pairing, f, shape)), First.Rough, 0))
                .MinBy(Cost);
            if (best is not null && Cost(gentler) >= Cost(best))
            {
                break;
            }

            best = gentler;
        }

        return best;
    }

    /// <summary>The gains of one shape with which each loop on its own crosses over at a frequency, where its plant is strongest.</summary>
    private double[] Crossing(int[] pairing, int f, (double Lag, double Lead) shape)
    {
        double frequency = First.Problem.Spectrum.Frequencies[f];
        (double integral, double derivative) = (frequency / shape.Lag, shape.Lead / frequency * (1 - First.Pole));
        Complex back = Complex.FromPolarCoordinates(1, -frequency);
        Complex law = 1 + (integral / (1 - back)) + (derivative * (1 - back) / (1 - (First.Pole * back)));
        return [.. pairing.SelectMany((input, j) =>
        {
            // The sign is the one that makes the loop lag at its crossover.
            int output = problem.Increments.Tracked[j];
            Complex loop = First.Rough.Select(at => law * at.Stretch(input, output) * at.Plant(output, input, f)).MaxBy(Complex.Abs);
            double gain = Math.CopySign(1 / loop.Magnitude, -loop.Imaginary);
            return ((double[])[gain * integral, gain, gain / 2, gain * derivative]).Take(hasDerivative ? 4 : 3);
        })];
    }
}
