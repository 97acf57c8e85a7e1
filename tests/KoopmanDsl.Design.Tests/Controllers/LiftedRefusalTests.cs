using KoopmanDsl.Identification;
using KoopmanDsl.Identification.Liftings;
using static KoopmanDsl.Design.Tests.LiftedLogs;

namespace KoopmanDsl.Design.Tests;

public class LiftedRefusalTests
{
    private static readonly DesignSpec Stable = Spec("bilinear-stable");
    private static readonly PlantEquations Plant = TruePlants.FirstOrder((y, u) => (0.5 * y) + (0.3 * u));

    [Fact]
    public void A_program_too_large_is_refused_with_its_size_before_the_data_are_read()
    {
        var unreadable = new DataSet(1, 1, 0, () => throw new InvalidOperationException());
        KoopmanException failure = Fails(Stable with { Lifting = TruePlants.Paper.Lifting(2, 2) }, unreadable, Fault.TooLarge);

        Assert.Matches(@"17\d,\d{3} unknowns.*DesignMethod\.Structured", failure.Message);
    }

    [Fact]
    public void Data_that_break_the_rank_condition_are_refused() =>
        Assert.Contains("rank 4", Fails(Stable, Plant.Simulate(4, 2, 1), Fault.RankDeficient).Message);

    [Fact]
    public void A_denominator_that_can_reach_zero_is_refused()
    {
        // (1 − z₀)² + z₁²
        Fails(
            Stable with { Denominator = [new(1, []), new(-2, [0]), new(1, [0, 0]), new(1, [1, 1])] },
            Load("bilinear-stable"),
            Fault.InvalidDenominator);
        Fails(Stable with { Denominator = [new(1, []), new(1, [0, 1])], Radius = 1 }, Load("bilinear-stable"), Fault.InvalidDenominator);
    }

    [Fact]
    public void A_decay_rate_that_cannot_be_reached_is_infeasible() =>
        Assert.Contains("DecayRate = 0.5", Fails(Stable with { DecayRate = 0.5 }, Load("bilinear-stable"), Fault.Infeasible).Message);

    [Fact]
    public void Noise_refutes_the_bound_unless_it_is_declared_and_then_no_level_is_claimed()
    {
        DataSet noisy = Plant.Simulate(200, 2, 1, noise: 2e-3);
        Fails(Stable, new(1, 1, null, noisy.Read), Fault.BoundRefuted);

        Certificate certificate = ControllerDesign.Run(Stable, noisy).Certificate;
        Assert.Null(certificate.UltimateLevel);
        Assert.Contains("neighbourhood", certificate.ToString());
    }

    [Fact]
    public void The_noise_term_is_the_papers()
    {
        var analysis = ResidualAnalysis.Of(Stable with { StateBound = 0, InputBound = 0 }, Plant.Simulate(100, 2, 1, noise: 0.01));

        Assert.Equal(Math.Sqrt(100) * 0.01 / analysis.Surrogate.SigmaMin, analysis.DeltaInputBound, 1e-12);
    }

    [Fact]
    public void The_Lipschitz_bound_covers_every_pair_of_windows()
    {
        var sine = new CustomObservable("sin", xi => Math.Sin(3 * xi[1])) { LipschitzBound = 3 };
        LiftingSpec lifting = Stable.Lifting with { Degree = 3, Inputs = [new("u", -1, 3, 0)], Observables = [sine] };
        var analysis = ResidualAnalysis.Of(Stable with { Lifting = lifting }, Load("bilinear-stable"));
        var random = new SeededRandom(3);
        double Slope()
        {
            double[] a = random.Uniform(lifting.WindowSignals()), b = random.Uniform(lifting.WindowSignals());
            double[] liftedA = new double[analysis.Surrogate.Size], liftedB = new double[analysis.Surrogate.Size];
            analysis.Surrogate.Lift(a, liftedA);
            analysis.Surrogate.Lift(b, liftedB);
            return MathNet.Numerics.Distance.Euclidean(liftedA, liftedB) / MathNet.Numerics.Distance.Euclidean(a, b);
        }

        Assert.InRange(Enumerable.Range(0, 20_000).Max(_ => Slope()), analysis.LipschitzBound / 2, analysis.LipschitzBound);
    }

    private static KoopmanException Fails(DesignSpec spec, DataSet data, Fault fault)
    {
        var failure = Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec, data));
        Assert.Equal(fault, failure.Fault);
        return failure;
    }
}
