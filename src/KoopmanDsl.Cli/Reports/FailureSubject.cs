using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The subject of a report on a design that failed: the data, and the model and bound that the design had to work with.</summary>
internal static class FailureSubject
{
    /// <summary>Null where the data and the model have no bearing on the fault.</summary>
    public static Subject? Of(string name, DesignDeclaration design, DataSet data, KoopmanException failure) =>
        failure.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided
            or Fault.BoundRefuted or Fault.RankDeficient or Fault.TooFewRows
            ? new(
                name,
                design.Lifting.ToSpec(),
                Standing.Failed,
                "Not certified: the design failed, and no controller was generated.",
                [("Why", failure.Message)],
                [("Needs", "A certificate needs a window that determines the plant's state, an input that can move every slow mode, "
                    + "and a model whose error and noise are small beside what that input can do.")],
                Excerpt.Of(design.Lifting.ToSpec(), data),
                design.Lifting.Simulation is not null,
                Model(design.Lifting.ToSpec(), (design as SosDesignDeclaration)?.ToSpec(), data))
            : null;

    private static IFittedModel Model(LiftingSpec lifting, DesignSpec? design, DataSet data)
    {
        try
        {
            if (design?.Method == DesignMethod.Structured)
            {
                var fit = new OutputFit(Samples.Collect(lifting, data), StructuredProblem.ShapeOf(lifting), []);
                return new StructuredModelView(lifting, new ResidualBound(fit, data.Noise).Fit(noiseWeight: 1, CancellationToken.None));
            }

            if (design is not null && ResidualAnalysis.Of(design, data) is { HasFullRank: true } analysis)
            {
                return new SurrogateView(lifting, LiftedProblem.ModelOf(design, analysis));
            }
        }
        catch (KoopmanException)
        {
            // The design failed before it had a model of its own, so the plain predictor is all there is to show.
        }

        return new SurrogateView(
            lifting, Surrogate.Fit(design is null ? lifting with { Model = SurrogateModel.Linear } : lifting, data).Rows);
    }
}
