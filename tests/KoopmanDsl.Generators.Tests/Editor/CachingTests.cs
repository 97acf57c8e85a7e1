using KoopmanDsl.Generators.Pipeline;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Editor;

public class CachingTests
{
    private readonly Workbench _project = Workbench.Built(Sources.Regulator + "[LqrDesign(typeof(Model))] partial class Baseline;");

    [Fact]
    public void A_new_file_leaves_every_step_cached() =>
        AssertCached(Rerun(_project.Input.AddSyntaxTrees(Workbench.Parse("class Other { double Gain => 2; }", "Other.cs"))));

    [Fact]
    public void An_edit_that_moves_the_declarations_leaves_every_step_cached() =>
        AssertCached(Rerun(Edit("[KoopmanSystem", "// A remark.\nclass Other;\n[KoopmanSystem")));

    [Fact]
    public void A_warning_elsewhere_stays_cached_too()
    {
        Workbench warned = Workbench.Built(Sources.Regulator.Replace("typeof(Model)", "typeof(Model), Alpha = 2"));
        Assert.Single(warned.Result.Diagnostics);
        AssertCached(warned.Driver.RunGenerators(warned.Input.AddSyntaxTrees(Workbench.Parse("", "Other.cs"))).GetRunResult().Results[0]);
    }

    [Fact]
    public void An_edit_of_one_design_emits_only_that_design_and_reads_no_file_again()
    {
        GeneratorRunResult result = Rerun(Edit("LqrDesign(typeof(Model)", "LqrDesign(typeof(Model), Q = 2"));

        // Its source, and the diagnostic that its stored file is now stale.
        Assert.Equal(2, Reasons(result.TrackedOutputSteps).Count(reason => reason != IncrementalStepRunReason.Cached));
        Assert.All(
            Reasons(result.TrackedSteps.Where(step => step.Key == Steps.Prefix + "Reading")),
            r => Assert.Equal(IncrementalStepRunReason.Cached, r));
    }

    private static IEnumerable<IncrementalStepRunReason> Reasons<T>(IEnumerable<KeyValuePair<string, T>> steps)
        where T : IEnumerable<IncrementalGeneratorRunStep> =>
            steps.SelectMany(step => step.Value).SelectMany(run => run.Outputs).Select(output => output.Reason);

    private static void AssertCached(GeneratorRunResult result)
    {
        IncrementalStepRunReason[] ours =
            [.. Reasons(result.TrackedSteps.Where(step => step.Key.StartsWith(Steps.Prefix, StringComparison.Ordinal)))];
        Assert.InRange(ours.Length, 8, 100);
        Assert.All(
            ours, reason => Assert.True(reason is IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged, $"{reason}"));
        Assert.Equal([IncrementalStepRunReason.Cached], Reasons(result.TrackedOutputSteps).Distinct());
    }

    private Compilation Edit(string before, string after)
    {
        SyntaxTree tree = _project.Input.SyntaxTrees.Single();
        return _project.Input.ReplaceSyntaxTree(
            tree, tree.WithChangedText(Microsoft.CodeAnalysis.Text.SourceText.From(tree.ToString().Replace(before, after))));
    }

    private GeneratorRunResult Rerun(Compilation edited) => _project.Driver.RunGenerators(edited).GetRunResult().Results[0];
}
