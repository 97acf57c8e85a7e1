using KoopmanDsl;
using KoopmanDsl.Design;

namespace Paper;

/// <summary>Solves the published design, as compiled into this app, on fresh data from consecutive seeds.</summary>
internal static class FeasibilityCensus
{
    private const int DataSets = 20;

    public static void Run(Results results)
    {
        Console.WriteLine($"\nThe published design (L = 1, degree 2, d = 100, c = 1e-4) on {DataSets} simulated data sets");
        SosConstraints constraints = PublishedRegulator.Constraints;
        List<object[]> rows = [];
        for (int seed = 1; seed <= DataSets; seed++)
        {
            DataSet data = SimulatedPlant.Data(constraints.Spec.Lifting, seed);
            double ratio = ResidualAnalysis.Of(constraints.Spec, data).RefutationRatio;
            (string outcome, int? converged) = Outcome(constraints, data);
            Console.WriteLine(
                $"  seed {seed,2}: residual {ratio,5:F0} times the assumed bound, {outcome}"
                + (converged is null ? "" : $", {converged} of {ControlExperiment.Runs} runs converge"));
            rows.Add([seed, ratio, outcome, converged?.ToString(null, null) ?? ""]);
        }

        results.Table("feasibility", "seed,refutation_ratio,outcome,converged", rows);
    }

    private static (string Outcome, int? Converged) Outcome(SosConstraints constraints, DataSet data)
    {
        try
        {
            Controller controller = ControllerDesign.Redesign(constraints, data);
            return (
                "feasible",
                ControlExperiment.Simulate(1, (u, y) => controller.Record([u], [y]), controller.Step).Count(run => run.Converged));
        }
        catch (KoopmanException failure) when (failure.Fault is Fault.Infeasible or Fault.Undecided)
        {
            return (failure.Fault.ToString().ToLowerInvariant(), null);
        }
    }
}
