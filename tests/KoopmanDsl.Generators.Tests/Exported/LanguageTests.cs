using System.Text.RegularExpressions;
using KoopmanDsl.Generators.Tests.Generated;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.StructuredText;
using KoopmanDsl.Model.Designs;
using Microsoft.CodeAnalysis.CSharp;

namespace KoopmanDsl.Generators.Tests.Exported;

public class LanguageTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(100, 12)];

    [SkippableTheory]
    [MemberData(nameof(Seeds))]
    public void Random_laws_agree_in_CSharp_in_C_and_in_the_interpreter(int seed)
    {
        (RandomLifting lifting, string design, MadeUpFiles files, Random random) = LawTests.Draw(seed);
        AssertAgree($"{lifting.Source} [{design}] partial class Regulator;", files, random);
    }

    [SkippableTheory]
    [InlineData(LawTests.Structured, 9, 1, 3)]
    [InlineData(LawTests.Lqr, 100, 1, 1)]
    [InlineData(LawTests.Lqr, 4, 3, 1)]
    public void Laws_from_tables_agree(string design, int delay, int degree, int lawDegree) => AssertAgree(
        $"{new RandomLifting(1, 1, delay, degree) { IsLinear = true, HasObservable = delay == 4 }.Source} [{design}] "
        + "partial class Regulator;",
        new() { LawDegree = lawDegree, HasSquareLevel = lawDegree == 3 },
        new(1));

    [SkippableTheory]
    [InlineData(2, 1, 1)]
    [InlineData(1, 2, 3)]
    [InlineData(1, 1, 10)]
    public void Laws_that_use_the_present_reading_agree(int inputs, int outputs, int delay) => AssertAgree(
        $"{new RandomLifting(inputs, outputs, delay, 1) { IsLinear = true }.Source} "
        + "[SosDesign(typeof(Model), UsesPresentReading = true)] partial class Regulator;",
        new(),
        new(1));

    [SkippableFact]
    public void Every_function_of_an_observable_agrees_and_the_region_is_both_entered_and_left()
    {
        Random random = new(5);
        string observables = string.Concat(Enumerable.Range(0, 40).Select(i =>
            $"static double F{i}(double a, double b) => {random.Expression(2, "a", "b")};"
            + $"[Observable] static double O{i}(double u_1, double y_1) => F{i}(u_1, y_1) - F{i}(0, 0);"));
        string source = $$"""
            [KoopmanSystem, Input("u", -1, 1), Output("y", -1, 1)] static partial class Plant;
            [Lifting(typeof(Plant)), CsvData("a")] static partial class Model { {{observables}} }
            [LqrDesign(typeof(Model))] partial class Regulator;
            """;

        AssertAgree(source, new(), random);
        Assert.InRange(AssertAgree(Sources.Regulator, new(), random), 10, 110);
    }

    [SkippableTheory]
    [InlineData("int", "state", "IF", "END_VAR", "u", "readings")]
    [InlineData("a */ b", "a *) b", "/* (* {#include \"x\"}", "??/", "line\\", "\n#error\n")]
    [InlineData("température", "TEMPERATURE", "Temperature", "temperature", "temperature_v2", "θ")]
    [InlineData("M_PI", "y0", "a__b_", "_", "流量", "压力")]
    [InlineData("x", "x_1", "x_out", "x_reading", "X", "1")]
    public void Any_signal_name_is_safe_in_all_three_languages(params string[] names)
    {
        string signals =
            string.Concat(names.Select((name, i) => $"[{(i < 2 ? "Input" : "Output")}({SymbolDisplay.FormatLiteral(name, true)}, -1, 2)]"));
        (Workbench project, Export export) = ThreeLoops.Build(
            $"""
            [KoopmanSystem] {signals} partial class Plant;
            [Lifting(typeof(Plant), Delay = 2), CsvData("a")] partial class Model;
            [LqrDesign(typeof(Model))] partial class Regulator;
            """,
            new());

        string block = FunctionBlock.Print(export)[0].Text, code = Regex.Replace(block, @"\(\*.*?\*\)", "", RegexOptions.Singleline);
        string[] declared = [.. Regex.Matches(code, @"^ *(\S+) : ", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        Assert.Matches(@"\A[ -~\n]*\z", block);
        Assert.Equal(Regex.Count(block, @"\(\*"), Regex.Count(block, @"\*\)"));
        Assert.DoesNotMatch(@"[#{""?\\]|\*\)|/\*", code);
        Assert.All(declared, name => Assert.Matches("^[a-z](_?[a-z0-9])*$", name));
        Assert.DoesNotContain(declared, StNames.IsKeyword);
        Assert.Equal(declared.Length, declared.Distinct().Count());
        Assert.Equal(4, declared.Except(["lost_reading", "frozen_reading"]).Count(name => Regex.IsMatch(name, "_reading$")));
        ThreeLoops.AssertAgree(project.Type("Regulator"), export, new(1));
    }

    [SkippableFact]
    public void Single_precision_compiles_without_a_double_and_stays_near()
    {
        (_, Export export) =
            ThreeLoops.Build($"{new RandomLifting(2, 2, 2, 2) { HasObservable = true }.Source} [{LawTests.Lqr}] partial class R;", new());
        (NativeLoop exact, NativeLoop single) = (new(export), new(export with { Sheet = export.Sheet with { IsSingle = true } }));
        Random random = new(1);

        foreach (double[] y in Enumerable.Range(0, 5).Select(_ => random.Draw(2, 0.3)))
        {
            Plain.AssertClose(exact.Step([], y), single.Step([], y), 1e-4);
        }
    }

    [Theory]
    [InlineData(0.1, 1, 0.100000001490116119384765625)]
    [InlineData(0.1, 0, 0.0999999940395355224609375)]
    [InlineData(-0.1, 0, -0.0999999940395355224609375)]
    [InlineData(0.7, 1, 0.7000000476837158203125)]
    [InlineData(3, 0, 3)]
    [InlineData(1e300, 0, float.MaxValue)]
    public void A_limit_is_rounded_into_its_range(double limit, double inside, double rounded) =>
        Assert.Equal(rounded, limit.ToSingleTowards(inside));

    private static int AssertAgree(string source, MadeUpFiles files, Random random)
    {
        (Workbench project, Export export) = ThreeLoops.Build(source, files);
        AssertSameInStructuredText(export);
        return ThreeLoops.AssertAgree(project.Type("Regulator"), export, random);
    }

    private static void AssertSameInStructuredText(Export export)
    {
        (Func<Scan, ScanResult> block, Func<Scan, ScanResult> machine) = (Scans.InStructuredText(export), Scans.Interpreted(export));
        Random random = new(1);
        for (int k = 0; k < 20; k++)
        {
            Scan scan = new([], [.. export.Program.Interface.Readings.Select(y => y.Nominal + random.Draw(1, 0.1)[0])]);
            Plain.AssertClose(machine(scan).Commands, block(scan).Commands, 1e-10);
        }
    }
}
