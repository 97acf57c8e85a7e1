using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Parser;

/// <summary>In each source, «» marks where the one diagnostic must stand.</summary>
public class DiagnosticTests
{
    private const string Logged = """[KoopmanSystem, Input("u", -1, 1), Output("y", -1, 1)] partial class P;""";
    private const string Lifted = Logged + """[Lifting(typeof(P)), CsvData("a.csv")] partial class M;""";
    private const string Automatic = """[Lifting(typeof(P), Automatic = true), CsvData("a", """;
    private const string States = """[KoopmanSystem, State("a", -1, 1), State("b", -1, 1), Output("y", 0, 2)] partial class P""";
    private const string WithLog = """, CsvData("a.csv")] partial class M;""";
    private const string Featured = Logged + "[Lifting(typeof(P), FourierFeatures = 5)" + WithLog;
    private const string Paper = Lifted + "[SosDesign(typeof(M), Method = DesignMethod.Lifted";

    [Theory]
    [InlineData("KOOP001", "Add the 'partial'", "[KoopmanSystem] class «P»;")]
    [InlineData("KOOP001", "'Outer'", "class «Outer» { [KoopmanSystem] partial class P; }")]
    [InlineData("KOOP002", "generic", "[KoopmanSystem] partial class «P»<T>;")]
    [InlineData("KOOP002", "file-local", "[KoopmanSystem] file partial class «P»;")]
    [InlineData("KOOP002", "Remove 'static'", Lifted + "[LqrDesign(typeof(M))] static partial class «R»;")]
    [InlineData("KOOP002", "Remove 'readonly'", Lifted + "[LqrDesign(typeof(M))] readonly partial struct «R»;")]
    [InlineData("KOOP002", "a type for each", Lifted + "[SosDesign(typeof(M)), «LqrDesign(typeof(M))»] partial class R;")]
    [InlineData("KOOP003", "Rename", Logged + "[Lifting(typeof(P))] partial class M { const int «Size» = 1; }")]
    [InlineData("KOOP003", "Rename", Lifted + "[LqrDesign(typeof(M))] partial class «Law»;")]
    [InlineData("KOOP003", "Rename", Lifted + "[LqrDesign(typeof(M))] partial class R { double «Step»(double y) => y; }")]
    [InlineData("KOOP003", "Rename", Lifted + "[LqrDesign(typeof(M))] partial class R { static double «Command»() => 0; }")]
    [InlineData("KOOP003", "Rename", Lifted + "[TrackingDesign(typeof(M))] partial class R { void «Step»(double r, double y) { } }")]
    [InlineData("KOOP003", "Rename", Lifted + "[TrackingDesign(typeof(M))] partial class R { void «Record»(double u, double y) { } }")]
    [InlineData("KOOP004", "from 0 to 1", """[KoopmanSystem, Input("u", 0, 1, «Safe = 2»)] partial class P;""")]
    [InlineData("KOOP004", "Safe of 'u' is NaN", """[KoopmanSystem, Input("u", 0, 1, «Safe = double.NaN»)] partial class P;""")]
    [InlineData("KOOP004", "whole turn", """[KoopmanSystem, Output("y", 0, 1, «Period = 0»)] partial class P;""")]
    [InlineData("KOOP004", "below the operating point", """[KoopmanSystem, Output("y", 0, 1, «ValidMin = 0.6»)] partial class P;""")]
    [InlineData("KOOP004", "above the operating point", """[KoopmanSystem, Disturbance("d", 0, 1, «ValidMax = 0»)] partial class P;""")]
    [InlineData("KOOP004", "Timeout is 0", Lifted + "[LqrDesign(typeof(M), «Timeout = 0»)] partial class R;")]
    [InlineData("KOOP004", "10000000 samples", Lifted + "[TrackingDesign(typeof(M), «Timeout = 1e9»)] partial class R;")]
    [InlineData("KOOP004", "no input", Logged + Automatic + """«Before = "y=0"»)] partial class M;""")]
    [InlineData("KOOP004", "twice", Logged + Automatic + """«Before = "u=0, u=1"»)] partial class M;""")]
    [InlineData("KOOP004", "a name and a number", Logged + Automatic + """«Before = "0"»)] partial class M;""")]
    [InlineData("KOOP031", "Period of the output 'y'", """
        [KoopmanSystem, State("x", -1, 1), Input("u", -1, 1), Output("y", -1, 1, Period = 2)] partial class P;
        [Lifting(typeof(P), Coordinates = Coordinates.State), CsvData("a")] partial class M;
        [LqrDesign(«typeof(M)»)] partial class R;
        """)]
    [InlineData("KOOP020", "Automatic", Logged + """[Lifting(typeof(P)), CsvData("a", «Before = "u=0"»)] partial class M;""")]
    [InlineData("KOOP004", "above 0", "[KoopmanSystem(«SampleTime = 0»)] partial class P;")]
    [InlineData("KOOP004", "is empty", """[KoopmanSystem, Input(«" "», 0, 1)] partial class P;""")]
    [InlineData("KOOP004", "counted from 1", """[KoopmanSystem, Input("u", 0, 1, «Column = 0»)] partial class P;""")]
    [InlineData("KOOP004", "counted from 1", """[KoopmanSystem, Input("u", 0, 1, «Column = new[] { 1 }»)] partial class P;""")]
    [InlineData("KOOP004", "not generated", """[KoopmanSystem, «Input("u", 0, SampleTime)»] partial class P;""")]
    [InlineData(
        "KOOP004",
        "Set SampleTime",
        """[«KoopmanSystem», State("x", -1, 1)] partial class P { [Derivative] static double F(double x) => x; }""")]
    [InlineData("KOOP004", "1 or more", Logged + "[Lifting(typeof(P), «Delay = 0»)] partial class M;")]
    [InlineData("KOOP004", "Ridge is NaN", Logged + "[Lifting(typeof(P), «Ridge = double.NaN»)] partial class M;")]
    [InlineData("KOOP004", "no such value", Logged + "[Lifting(typeof(P), «Model = (SurrogateModel)7»)] partial class M;")]
    [InlineData("KOOP004", "first:end", Logged + """[Lifting(typeof(P)), CsvData("a", «Rows = "9:3"»)] partial class M;""")]
    [InlineData("KOOP004", "not both", Logged + """[Lifting(typeof(P)), CsvData("a"), «SimulatedData»] partial class M;""")]
    [InlineData(
        "KOOP004", "3 or more", Sources.Plant + "[Lifting(typeof(Plant), Delay = 2), SimulatedData(«Length = 2»)] partial class M;")]
    [InlineData("KOOP004", "below 1", Lifted + "[SosDesign(typeof(M), «DecayRate = 1»)] partial class R;")]
    [InlineData("KOOP004", "raise Alpha", Paper + ", «Beta = 2»)] partial class R;")]
    [InlineData("KOOP004", "R is -1", Lifted + "[LqrDesign(typeof(M), «R = -1»)] partial class R;")]
    [InlineData("KOOP005", "limit of 1000", Logged + "[Lifting(typeof(P), «Delay = int.MaxValue»)] partial class M;")]
    [InlineData("KOOP005", "limit of 2000", Logged + "[Lifting(typeof(P), Delay = 1000, «Degree = 12»)] partial class M;")]
    [InlineData("KOOP005", "5402 regressors", Sources.Tanks + """[Lifting(typeof(Tanks), «Delay = 600»), CsvData("a")] partial class M;""")]
    [InlineData("KOOP005", "Use Method = DesignMethod.Structured", Logged + """
        [Lifting(typeof(P), Delay = 2, Degree = 2), CsvData("a")] partial class M;
        [«SosDesign(typeof(M), Method = DesignMethod.Lifted)»] partial class R;
        """)]
    [InlineData("KOOP005", "window of 26 values", Logged + """
        [Lifting(typeof(P), Delay = 13), CsvData("a")] partial class M;
        [«SosDesign(typeof(M))»] partial class R;
        """)]
    [InlineData("KOOP006", "its own name", """[KoopmanSystem, Input("u", 0, 1), Output(«"u"», 0, 1)] partial class P;""")]
    [InlineData("KOOP006", "its own name", Logged + "[Lifting(typeof(P))] partial class M { [Observable] static double «y_1»() => 0; }")]
    [InlineData("KOOP007", "from 1 to 1", """[KoopmanSystem, Input("u", 1, «1»)] partial class P;""")]
    [InlineData("KOOP007", "finite", """[KoopmanSystem, Input("u", max: 1, «min: double.NegativeInfinity»)] partial class P;""")]
    [InlineData("KOOP008", "2.5", """[KoopmanSystem, Input("u", 0, 1, «Nominal = 2.5»)] partial class P;""")]
    [InlineData("KOOP009", "one of: a, b", States + "{ [Measurement] static double H(double «y») => 1; }")]
    [InlineData(
        "KOOP009", "u_1, y_1", Logged + "[Lifting(typeof(P))] partial class M { [Observable] static double G(double «y_2») => y_2; }")]
    [InlineData("KOOP010", "[Output]", "[KoopmanSystem] partial class P; [Lifting(«typeof(P)»)] partial class M;")]
    [InlineData("KOOP010", "[State]", Logged + "[Lifting(typeof(P), «Coordinates = Coordinates.State»)] partial class M;")]
    [InlineData("KOOP010", "[State]", "[KoopmanSystem] partial class P { [«Transition»] static double F() => 0; }")]
    [InlineData(
        "KOOP010",
        "[Input]",
        States + """; [Lifting(typeof(P)), CsvData("a")] partial class M; [SosDesign(«typeof(M)»)] partial class R;""")]
    [InlineData("KOOP011", "Add the 'static'", States + "{ [Measurement] double «H»() => 1; }")]
    [InlineData("KOOP012", "tuple of 2", States + "{ [Transition] static double «F»() => 0; }")]
    [InlineData("KOOP012", "by position", States + "{ [Transition] static (double b, double a) «F»() => (0, 0); }")]
    [InlineData("KOOP012", "a double", States + "{ [Measurement] static double H(float «a») => 1; }")]
    [InlineData("KOOP012", "Keep one", States + "{ [Measurement] static double H() => 1; [«Measurement»] static double G() => 1; }")]
    [InlineData("KOOP014", "'y' is 0 and not 1", States + "{ [«Measurement»] static double H(double a) => a; }")]
    [InlineData("KOOP014", "next 'b' is NaN", States + "{ [«Transition»] static (double, double) F(double a) => (a, a / a); }")]
    [InlineData(
        "KOOP015",
        "Subtract",
        Logged + "[Lifting(typeof(P))] partial class M { [«Observable»] static double G(double y_1) => Math.Cos(y_1); }")]
    [InlineData("KOOP016", "[KoopmanSystem]", "[Lifting(«typeof(M)»)] partial class M;")]
    [InlineData("KOOP016", "[Lifting]", Logged + "[SosDesign(«typeof(P)»)] partial class R;")]
    [InlineData("KOOP018", "[CsvData]", Logged + "[Lifting(typeof(P)), «SimulatedData»] partial class M;")]
    [InlineData(
        "KOOP018",
        "[Measurement]",
        States + "{ [Transition] static (double, double) F() => (0, 0); } [Lifting(typeof(P)), «SimulatedData»] partial class M;")]
    [InlineData("KOOP019", "[CsvData]", Logged + "[Lifting(typeof(P))] partial class M; [SosDesign(«typeof(M)»)] partial class R;")]
    [InlineData("KOOP020", "Lifted", Lifted + "[SosDesign(typeof(M), «Radius = 2»)] partial class R;")]
    [InlineData("KOOP020", "Lifted", Lifted + "[SosDesign(typeof(M))] partial class R { [«Denominator»] static double D() => 1; }")]
    [InlineData("KOOP004", "one sample ago", Paper + ", «UsesPresentReading = true»)] partial class R;")]
    [InlineData("KOOP004", "from Alpha", Paper + ", «MaxLawDegree = 2»)] partial class R;")]
    [InlineData("KOOP004", "1 or more", Lifted + "[SosDesign(typeof(M), «MaxLawDegree = 0»)] partial class R;")]
    [InlineData("KOOP004", "placed by data", Logged + "[Lifting(typeof(P), «RadialBases = 5»)] partial class M;")]
    [InlineData("KOOP004", "only predicts", Logged + "[Lifting(typeof(P), Pole = 0.5, «RadialBases = 5»)" + WithLog)]
    [InlineData("KOOP004", "0.001 to 1000", Logged + "[Lifting(typeof(P), RadialBases = 5, «FeatureWidth = 0»)" + WithLog)]
    [InlineData("KOOP005", "lower FourierFeatures", Logged + "[Lifting(typeof(P), «FourierFeatures = 1999»)" + WithLog)]
    [InlineData("KOOP020", "without RadialBases", Logged + "[Lifting(typeof(P), «FeatureWidth = 2»)" + WithLog)]
    [InlineData("KOOP030", "FourierFeatures", Featured + "[SosDesign(«typeof(M)»)] partial class R;")]
    [InlineData("KOOP030", "FourierFeatures", Featured + "[TrackingDesign(«typeof(M)»)] partial class R;")]
    [InlineData("KOOP020", "Delay", States + "; [Lifting(typeof(P), «Delay = 2», Coordinates = Coordinates.State)] partial class M;")]
    [InlineData("KOOP020", "on a [KoopmanSystem]", """[KoopmanSystem, «CsvData("a")»] partial class P;""")]
    [InlineData(
        "KOOP021",
        "residual",
        Lifted + "partial class M { [Observable] static double G(double y_1) => y_1; } [SosDesign(«typeof(M)»)] partial class R;")]
    [InlineData(
        "KOOP022", "at most 2", Paper + ")] partial class R { [«Denominator»] static double D(double y_1) => 1 + y_1 * y_1 * y_1; }")]
    [InlineData("KOOP022", "polynomial", Paper + ")] partial class R { [«Denominator»] static double D(double y_1) => Math.Cosh(y_1); }")]
    [InlineData(
        "KOOP013", "from 0 to 1", Paper + ")] partial class R { [Denominator] static double D(ReadOnlySpan<double> z) => «z[2]»; }")]
    public void A_mistake_gets_one_diagnostic_at_its_place(string id, string cure, string source) =>
        Marked.AssertDiagnostic(id, cure, source);

    [Fact]
    public void Too_many_signals_are_refused() => Marked.AssertDiagnostic(
        "KOOP005",
        "limit of 64",
        string.Concat(Enumerable.Range(0, 64).Select(i => $"[Input(\"u{i}\", 0, 1)]"))
            + "[«Input(\"v\", 0, 1)», KoopmanSystem] partial class P;");

    [Fact]
    public void Names_that_differ_only_in_case_are_refused() => Assert.Equal(
        ["KOOP002", "KOOP002"],
        Workbench.Built("[KoopmanSystem] partial class Pid; [KoopmanSystem] partial class PID;").Result.Diagnostics.Select(d => d.Id));

    [Fact]
    public void A_design_cannot_use_a_lifting_of_another_project()
    {
        Compilation library = Workbench.Built(Sources.Model).Output.WithAssemblyName("Models");
        Compilation app = Workbench.Compile("[SosDesign(typeof(Model))] partial class R;").AddReferences(library.ToMetadataReference());

        Assert.Equal("KOOP017", Assert.Single(new Workbench(app).Result.Diagnostics).Id);
    }

    [Fact]
    public void Every_rule_has_its_own_id_and_an_entry_at_its_help_link()
    {
        DiagnosticDescriptor[] rules =
            [.. typeof(Rules).GetFields(BindingFlags.Public | BindingFlags.Static).Select(f => (DiagnosticDescriptor)f.GetValue(null))];
        string page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "diagnostics.md"));

        Assert.Equal(
            rules.OrderBy(rule => rule.Id)
                .Select(rule => $"{rule.Id} {rule.DefaultSeverity}. {rule.Title.ToString(CultureInfo.InvariantCulture)}"),
            Regex.Matches(page, @"^### (\w+)\n\n\*\*(.*?)\.\*\*", RegexOptions.Multiline)
                .Select(entry => $"{entry.Groups[1]} {entry.Groups[2]}"));
        Assert.Distinct(rules.Select(rule => rule.Id));
        Assert.All(rules, rule => Assert.Equal($"docs/diagnostics.md#koop{rule.Id[4..]}", rule.HelpLinkUri));
    }
}
