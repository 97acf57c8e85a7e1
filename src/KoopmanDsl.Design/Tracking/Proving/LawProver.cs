using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Finds the proof of a schedule of gains that allows the fastest ramps, and has it checked exactly.</summary>
/// <param name="problem">The design.</param>
/// <param name="set">The plants.</param>
/// <param name="schedule">The gains.</param>
/// <param name="figures">Theirs, at points across the box.</param>
internal sealed class LawProver(TrackingProblem problem, SlopeSet set, GainSchedule schedule, LoopFigures[] figures)
{
    /// <summary>The further loops that the law is to have.</summary>
    public SpareInputs Spare { get; init; } = SpareInputs.None;

    /// <summary>Null if no proof was found.</summary>
    /// <param name="limits">A law whose limits and set points are taken over.</param>
    public (TrackingLaw Law, TrackingProof Proof, double RateMargin)? Prove(TrackingLaw limits)
    {
        TrackingProof[] proofs = Search(set);
        bool isFastEnough = proofs is [{ Reach: 1 }, ..] || proofs.Any(proof => Margin(proof) >= 1);
        if (!isFastEnough && set.Grid.Axes is [{ Cells: <= 8 }] && problem.Increments.States <= LawThresholds.RefinedStates)
        {
            proofs = [.. proofs, .. Search(set.Halved)];
        }

        bool IsChecked(TrackingProof proof) => Holds(Law(limits, proof), proof, problem.Cancellation);
        return proofs.OrderByDescending(Margin).FirstOrDefault(IsChecked) is { } held
            ? (Law(limits, held), held, Margin(held))
            : null;
    }

    /// <summary>These gains in the place of a proven law's, over its box. Null if no proof was found.</summary>
    public ProvenLaw? Replace(ProvenLaw known) => Prove(known.Law) is var (law, proof, margin)
        ? known with { Law = law, Proof = proof, Schedule = schedule, RateMargin = margin, IsSlowed = false }
        : null;

    private TrackingProof[] Search(SlopeSet plants)
    {
        double wanted = plants.Grid.Axes.Select(axis => NoiseStep(axis.Entry) / axis.Step).DefaultIfEmpty(1).Max();
        double robustness = figures.Max(f => f.Robustness);
        var search = new ProofSearch(problem.Increments, problem.HalfSpans, plants, schedule.Gains, Spare, robustness, problem.BeginTrial);
        return [.. search.Run(wanted)];
    }

    /// <summary>The certified rate over that at which noise alone moves the scheduling variables.</summary>
    private double Margin(TrackingProof proof) =>
        proof.Grid.Axes.Select(axis => proof.Reach * axis.Step / NoiseStep(axis.Entry)).DefaultIfEmpty(1).Min();

    private TrackingLaw Law(TrackingLaw limits, TrackingProof proof) => limits with
    {
        Window = problem.Window,
        LeadsFirstStep = true,
        Spare = Spare,
        Schedule = [.. proof.Grid.Axes.Select(a => new ScheduleVariable(a.Entry, a.Low, a.High, a.Centre, proof.Reach * a.Step))],
        Gains = schedule.Gains.Polynomials(),
        Feedforward = schedule.Feedforward.Polynomials(),
        Conditioning = schedule.Conditioning.Polynomials(),
    };

    /// <summary>Three standard deviations of the move that noise gives a newest entry. That of a disturbance is not known.</summary>
    private double NoiseStep(int entry)
    {
        (ProcessWindow window, int signal) = (problem.Window, problem.SignalOf(entry));
        IEnumerable<double> noises = signal < window.Inputs ? figures.Select(f => f.Noise * problem.NoiseRanges[signal])
            : signal < window.Drivers ? [LawThresholds.NoNoise]
            : set.Knots.Select(plant => plant.Noise[signal - window.Drivers] + LawThresholds.NoNoise);
        return 3 * (1 - window.Pole) * Math.Sqrt(2 / (1 + window.Pole)) * noises.Median();
    }

    public static bool Holds(TrackingLaw law, TrackingProof proof, CancellationToken cancellation)
    {
        try
        {
            TrackingCheck.Run(law, proof, cancellation);
            return true;
        }
        catch (ProofException)
        {
            return false;
        }
    }
}
