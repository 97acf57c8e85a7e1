using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>Checks a tracking proof in exact arithmetic, for every s and s⁺ in range. It uses nothing of the search.</summary>
/// <remarks>
/// With Δu = K(s)x and Δy⁺ = J(s)Δφ + w, it proves P(s⁺) ≺ U(s) and x⁺ᵀU(s)x⁺ + Σ(Δφᵀ(τᵢWᵢ)(s)Δφ − τᵢ(s)wᵢ²) &lt; λ²xᵀP(s)x.
/// The assumption is that no term of the sum is negative, so V = xᵀP(s)x falls by λ².
/// </remarks>
internal static class TrackingCheck
{
    /// <summary>In exact multiplications, each of which takes about 0.1 µs.</summary>
    private const double MostWork = 1e8;

    /// <exception cref="ProofException">The proof does not hold for this law.</exception>
    public static void Run(TrackingLaw law, TrackingProof proof, CancellationToken cancellation = default)
    {
        RequireModest(law, proof);
        var loop = new ExactLoop(law);
        RequireFitting(law, proof, loop.Kept.Length);
        foreach (ProofKnot knot in proof.Knots)
        {
            ProofException.Require(Definiteness.IsPositive(Exact(knot.Lyapunov)), "V is not positive definite");
            ProofException.Require(
                knot.Multipliers.All(tau => tau > 0) && knot.Spreads.All(spread => Definiteness.IsPositive(Exact(spread))),
                "the bound on the slopes' error is not positive");
        }

        RequireCeiling(proof, cancellation);
        new DecreaseCheck(law, proof, loop).Run(cancellation);
    }

    public static Dyadic[][] Exact(double[][] rows) => [.. rows.Select(row => row.Select(value => (Dyadic)value).ToArray())];

    /// <summary>Sizes and exponents bound the time, and a file can hold any.</summary>
    private static void RequireModest(TrackingLaw law, TrackingProof proof)
    {
        IEnumerable<(Symbolics.Polynomials.Monomial Monomial, double Coefficient)> terms =
            law.AllGains.SelectMany(row => row).SelectMany(gain => gain.Terms);
        int axes = law.Schedule.Count, degree = terms.Select(term => term.Monomial.Degree).DefaultIfEmpty().Max();
        double squares = Math.Pow(law.States + law.Window.Signals.Count, 2),
            cells = proof.Grid.Axes.Aggregate(1.0, (count, axis) => count * axis.Cells);
        double work = squares * ((cells * Math.Pow(2 * (degree + 2), axes) * (law.Window.Signals.Count + 1))
            + (proof.Knots.Count * (Math.Pow(10, axes) + (law.Window.Delay * (law.Window.Outputs + 2)))));
        ProofException.Require(
            work <= MostWork && law.Window.Delay <= TrackingLaw.LongestDelay && axes <= TrackingLaw.MostVariables
                && degree <= TrackingLaw.HighestDegree,
            "the proof is larger than any that is checked");
        IEnumerable<double> numbers = proof.Knots
            .SelectMany(k => (double[][])[.. k.Slopes, .. k.Spreads.SelectMany(rows => rows), k.Multipliers, .. k.Lyapunov, .. k.Ceiling])
            .SelectMany(row => row)
            .Concat(law.Spare.Weights.SelectMany(row => row))
            .Concat(terms.Select(term => term.Coefficient));
        IEnumerable<double> bases =
        [
            law.Window.Pole,
            .. law.Window.Signals.Select(signal => signal.Filter ?? 0),
            proof.Reach,
            proof.DecayRate,
            .. proof.Grid.Axes.SelectMany(a => (double[])[a.Low, a.Step]),
            .. law.Schedule.Select(s => s.Centre),
        ];
        ProofException.Require(
            numbers.All(x => x == 0 || Math.Abs(x) is >= 1e-45 and <= 1e45) && bases.All(x => x == 0 || Math.Abs(x) is >= 1e-9 and <= 1e9),
            "a number is too large or too small");
    }

    private static void RequireFitting(TrackingLaw law, TrackingProof proof, int states)
    {
        (int size, int outputs, IReadOnlyList<GridAxis> axes) = (law.Window.Size, law.Window.Outputs, proof.Grid.Axes);
        static bool IsTriangle(double[][] rows, int order) =>
            rows.Length == order && rows.Select((row, i) => row.Length == i + 1).All(x => x);
        ProofException.Require(
            axes.Count == law.Schedule.Count && axes.All(axis => axis.Cells > 0 && axis.Step > 0) && proof.Knots.Count == proof.Grid.Knots
            && law.Gains.Count == law.Window.Inputs && law.Gains.All(row => row.Count == law.States)
            && law.AllGains.SelectMany(row => row).SelectMany(gain => gain.Terms)
                .All(term => term.Monomial.Factors.All(f => f >= 0 && f < axes.Count))
            && proof.Knots.All(knot => knot.Slopes.Length == outputs && knot.Slopes.All(row => row.Length == size)
                && knot.Multipliers.Length == outputs && knot.Spreads.Length == outputs
                && knot.Spreads.All(spread => IsTriangle(spread, size))
                && IsTriangle(knot.Lyapunov, states) && IsTriangle(knot.Ceiling, states)),
            "the proof's sizes do not fit the law");
        ProofException.Require(
            law.Window.Signals.Select(s => s.Scale).SequenceEqual(proof.Scales), "the law scales its signals in another way");
        ProofException.Require(law.Actuators.All(input => !(input.Move <= 0)), "an input's rate is lost in the rounding of its values");
        ProofException.Require(law.Window.Signals.All(s => s.Curve?.IsRising ?? true), "a learned observable does not rise strictly");
        ProofException.Require(
            law.Window.Pole is >= 0 and < 1 && proof.DecayRate is > 0 and < 1, "the pole or the decay rate is not below 1");
        ProofException.Require(proof.Reach is > 0 and <= 1, "the rate of the scheduling variables is not within one cell");
        foreach ((ScheduleVariable s, GridAxis axis) in law.Schedule.Zip(axes))
        {
            ProofException.Require(
                s.Entry == axis.Entry && s.Low >= axis.Low && s.High <= axis.Low + ((Dyadic)axis.Step * axis.Cells)
                    && s.Rate <= (Dyadic)proof.Reach * axis.Step,
                "the law claims a wider range or a higher rate than the proof covers");
        }
    }

    /// <remarks>
    /// The knots cut the band |s⁺ − s| ≤ ν of each variable into polygons, on which U(s) − P(s⁺) is affine.
    /// So it is definite throughout if it is at every corner: where both are at a knot, or one is and the other is ν away.
    /// </remarks>
    private static void RequireCeiling(TrackingProof proof, CancellationToken cancellation)
    {
        IEnumerable<(Place Now, Place Next)> corners = [(new([(0, 1)]), new([(0, 1)]))];
        foreach (int knots in proof.Grid.Axes.Select(axis => axis.Cells + 1))
        {
            Place At(int knot) => new([(knot, 1)]);
            (Place, Place)[] along =
            [
                .. Enumerable.Range(0, knots).Select(knot => (At(knot), At(knot))),
                .. from knot in Enumerable.Range(0, knots)
                   from neighbour in (int[])[knot - 1, knot + 1]
                   where neighbour >= 0 && neighbour < knots
                   let aside = new Place([(knot, 1 - (Dyadic)proof.Reach), (neighbour, proof.Reach)])
                   from pair in ((Place, Place)[])[(At(knot), aside), (aside, At(knot))]
                   select pair,
            ];
            corners =
            [
                .. from corner in corners
                   from pair in along
                   select (corner.Now.Then(pair.Item1, knots), corner.Next.Then(pair.Item2, knots)),
            ];
        }

        (Dyadic[][] P, Dyadic[][] U)[] exact = [.. proof.Knots.Select(knot => (Exact(knot.Lyapunov), Exact(knot.Ceiling)))];
        foreach ((Place now, Place next) in corners)
        {
            cancellation.ThrowIfCancellationRequested();
            (Dyadic[][] Matrix, Dyadic Weight)[] parts =
                [.. now.Knots.Select(k => (exact[k.Knot].U, k.Weight)), .. next.Knots.Select(k => (exact[k.Knot].P, -k.Weight))];
            ProofException.Require(
                Definiteness.IsPositive([.. exact[0].P.Select((row, i) =>
                    row.Select((_, j) => parts.Aggregate(default(Dyadic), (sum, part) => sum + (part.Weight * part.Matrix[i][j])))
                        .ToArray())]),
                "V can rise too much as the scheduling variables move");
        }
    }

    /// <summary>A point, as the weights of its knots.</summary>
    private sealed record Place((int Knot, Dyadic Weight)[] Knots)
    {
        public Place Then(Place along, int count) =>
            new([.. from a in Knots from b in along.Knots select ((a.Knot * count) + b.Knot, a.Weight * b.Weight)]);
    }
}
