using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The subject of a report on a design that failed: the data, and the model and bound that the design had to work with.</summary>
internal static class FailureSubject
{
    /// <summary>Writes the page that shows why a design failed, and returns the sentence that points to it, or none.</summary>
    public static string Write(string path, string name, DesignDeclaration design, DeclaredData data, KoopmanException failure)
    {
        try
        {
            if (Of(name, design, data, failure) is not { } subject)
            {
                return "";
            }

            OutputFiles.Write(path, ReportPage.Of(subject));
            return $" The report '{path}' shows the data and the model.";
        }
        catch (Exception obstacle) when (obstacle is KoopmanException or IOException or UnauthorizedAccessException)
        {
            // The design's own failure is the one to tell.
            return "";
        }
    }

    /// <summary>Null where the data and the model have no bearing on the fault.</summary>
    private static Subject? Of(string name, DesignDeclaration design, DeclaredData data, KoopmanException failure) =>
        failure.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided or Fault.NoExcitation
            or Fault.BoundRefuted or Fault.RankDeficient or Fault.TooFewRows or Fault.RivalModel or Fault.NoiseInExactData
            ? new(
                name,
                design.Lifting,
                Standing.Failed,
                "Not certified: the design failed, and no controller was generated.",
                [new("Why", failure.Message)],
                [new("Needs", "A certificate needs a window that determines the plant's state, an input that can move every slow mode, "
                    + "and a model whose error and noise are small beside what that input can do.")],
                data.Excerpt(design),
                Model(design, data))
            : null;

    private static IFittedModel Model(DesignDeclaration design, DeclaredData data)
    {
        try
        {
            return data.Model is { } fitted
                ? ProcessView.Of(design.Lifting.ToSpec(), fitted, ProcessLog.Read(design.Lifting.ToSpec(), data.Set, default))
                : design.Designer().Fit(design, data.Set);
        }
        catch (KoopmanException) when (!design.Kind.UsesProcessModel)
        {
            // The design failed before it had a model of its own, so the plain predictor is all there is to show.
            return SurrogateView.Of(Surrogate.Fit(design.Lifting.ToSpec(), data.Set));
        }
    }
}
