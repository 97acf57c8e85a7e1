using KoopmanDsl.Generators.Parsing;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Editor;

public class HalfTypedTests
{
    private const string Source = Sources.Plant + """
        [Lifting(typeof(Plant), Delay = 1), SimulatedData(Seed = 1)]
        partial class Model
        {
            [Observable] static double Wave(double y_1) { var (a, b) = Split(y_1); a += b; return a > 0 ? Math.Sin(a) : Split(b).Low; }
            static (double Low, double) Split(double v) => (v, 2 * v);
        }
        [SosDesign(typeof(Model), Method = DesignMethod.Lifted)]
        partial struct Regulator { [Denominator] static double D(ReadOnlySpan<double> z) => 1 + z[0] * z[1]; }
        """;

    [Fact]
    public void No_missing_token_and_no_unfinished_file_crashes_the_generator_or_the_reader()
    {
        Workbench project = Workbench.Built(Source).Clean();
        SyntaxTree tree = project.Input.SyntaxTrees.Single();
        GeneratorDriver driver = project.Driver;
        foreach (SyntaxToken token in tree.GetRoot().DescendantTokens())
        {
            foreach (int end in new[] { token.Span.End, tree.Length })
            {
                Compilation edited = project.Input.ReplaceSyntaxTree(
                    tree, tree.WithChangedText(tree.GetText().Replace(token.SpanStart, end - token.SpanStart, "")));
                driver = driver.RunGenerators(edited);
                Assert.True(
                    driver.GetRunResult().Results[0].Exception is null,
                    $"{driver.GetRunResult().Results[0].Exception} {edited.SyntaxTrees.Single()}");
                _ = DeclarationReader.Read(edited);
            }
        }
    }

    [Theory]
    [InlineData("[KoopmanSystem] partial class P; [KoopmanSystem] partial class P;")]
    [InlineData("[KoopmanSystem, KoopmanSystem] partial class P;")]
    [InlineData("[KoopmanSystem] partial class P; [KoopmanSystem] partial struct P;")]
    [InlineData("[KoopmanSystem] partial interface IP; [Lifting(null)] partial class M; [SosDesign(typeof(int[]))] partial class R;")]
    [InlineData("[KoopmanSystem] partial class P<T>; [Lifting(typeof(P<>))] partial class M; [Lifting(typeof(P<int>))] partial class N;")]
    [InlineData("[KoopmanSystem, Input(null, 0, 1), Output(null, 0, 1)] partial class P; [KoopmanSystem] enum E { }")]
    [InlineData("[KoopmanSystem, State(\"x\", -1, 1)] partial class P { [Transition] static extern double F(double x, double x); }")]
    [InlineData("[KoopmanSystem] partial record P([property: Input(\"u\", 0, 1)] double U); partial class Q { [Derivative] Q() { } }")]
    public void Code_that_cannot_compile_crashes_nothing(string source) => Assert.Null(Workbench.Built(source).Result.Exception);
}
