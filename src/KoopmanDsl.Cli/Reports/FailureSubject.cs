using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The subject of a report on a design that failed: the data, and the model and bound that the design had to work with.</summary>
internal static class FailureSubject
{
    /// <summary>Null where the data and the model have no bearing on the fault.</summary>
    public static Subject? Of(string name, DesignDeclaration design, DataSet data, Func<Excerpt> excerpt, KoopmanException failure) =>
        failure.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided
            or Fault.BoundRefuted or Fault.RankDeficient or Fault.TooFewRows or Fault.RivalModel or Fault.NoiseInExactData
            ? new(
                name,
                design.Lifting.ToSpec(),
                Standing.Failed,
                "Not certified: the design failed, and no controller was generated.",
                [new("Why", failure.Message)],
                [new("Needs", "A certificate needs a window that determines the plant's state, an input that can move every slow mode, "
                    + "and a model whose error and noise are small beside what that input can do.")],
                excerpt(),
                design.Lifting.Simulation is not null,
                Model(design, data))
            : null;

    private static IFittedModel Model(DesignDeclaration design, DataSet data)
    {
        try
        {
            return design.Designer().Fit(design, data);
        }
        catch (KoopmanException)
        {
            // The design failed before it had a model of its own, so the plain predictor is all there is to show.
            return SurrogateView.Of(Surrogate.Fit(design.Lifting.ToSpec(), data));
        }
    }
}
