using System.Globalization;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Generators.Tests.Parser;

public class DeclarationTests
{
    private const string Flow = "=> (-2 * x1, -x1 * x1 + x2 + u);";

    private const string Everything = Sources.Tanks + """
        [Lifting(typeof(Tanks), Ridge = 1e-9, Terms = 5, Horizon = 3)]
        [CsvData("a.csv", Rows = "5:", Episode = "run", Time = 1, Noise = 0)]
        [CsvData("b.csv")]
        partial class Model { [Observable] static double Wave(double pump_1) => Math.Sin(pump_1 - 4); }
        [SosDesign(typeof(Model), Method = DesignMethod.Lifted, Beta = 0, Radius = 3, DecayRate = 0.9, MergeResiduals = true)]
        partial class Regulator { [Denominator] static double D(double pump_1) => 1 + pump_1 * pump_1; }
        """;

    [Theory]
    [InlineData(
        Flow,
        "{ /* why */ double unused = Math.Exp(u), square = -x1 * x1;\r\n double first = (-2) * x1; return (first, square + x2 + u); }")]
    [InlineData("Flow(double x1, double x2, double u)", "Dynamics(double u, double x2, double x1)")]
    [InlineData("Input(\"u\", -3, 3)", "Input(max: 6 / 2, min: -3.0, name: \"u\", Nominal = 0, Column = \"u\")")]
    [InlineData("Seed = 1", "Length = 3, Seed = 1")]
    [InlineData("Plant", "Process")]
    public void Spelling_does_not_change_a_hash(string before, string after) =>
        Assert.Equal(Hash(Sources.Regulator), Hash(Edited(before, after)));

    [Theory]
    [InlineData("-2 * x1", "-2.0000000000000004 * x1")]
    [InlineData("=> x1 + x2", "=> x1 - x2")]
    [InlineData("0.1", "0.2")]
    [InlineData("\"y\", -3, 3", "\"y\", -4, 4")]
    [InlineData("\"y\", -3, 3", "\"y\", -3, 3, Column = 2")]
    [InlineData("Degree = 2", "Degree = 2, Ridge = 1e-12")]
    [InlineData("Seed = 1", "Seed = 2")]
    [InlineData("Seed = 1", "Seed = 1, Noise = 0.1")]
    [InlineData("typeof(Model)", "typeof(Model), DecayRate = 0.9")]
    [InlineData("SosDesign", "LqrDesign")]
    public void Meaning_changes_the_hash_of_the_design(string before, string after) =>
        Assert.NotEqual(Hash(Sources.Regulator), Hash(Edited(before, after)));

    [Theory]
    [InlineData(Sources.Regulator)]
    [InlineData(Everything)]
    public void A_declaration_survives_its_json_in_a_comma_decimal_culture(string source)
    {
        DesignDeclaration design = Workbench.Read(source).Designs[0].Declaration;
        string generated = Workbench.Built(source).Result.GeneratedSources[1].SourceText.ToString();
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };

        Json json = JsonReader.Parse(JsonWriter.Indented(design.ToJson()));
        Assert.Equal(design, design.Kind.Read(json, LiftingDeclaration.FromJson(json["lifting"])));
        Assert.Equal(generated, Workbench.Built(source).Result.GeneratedSources[1].SourceText.ToString());
    }

    [Fact]
    public void Unset_arguments_are_told_from_set_ones_and_defaults_are_those_of_the_specs()
    {
        var design = (LiftedDeclaration)Workbench.Read(Everything).Designs[0].Declaration;
        var plain = (LiftedDeclaration)Workbench.Read(
            Sources.Plant
                + "[Lifting(typeof(Plant)), SimulatedData] partial class M; [SosDesign(typeof(M), "
                + "Method = DesignMethod.Lifted)] partial class R;")
            .Designs[0].Declaration;
        (DesignSpec spec, SimulatedDataAttribute data, LiftingDeclaration lifting) = (new(new([], [])), new(), plain.Lifting);

        Assert.Equal(
            [new("a.csv", "5:", new("run"), new(null, 1), 0), new("b.csv", null, null, null, null)], design.Lifting.Logs.ToArray());
        Assert.Equal([4, 0.5], design.Lifting.Inputs.Select(input => input.Nominal));
        Assert.Equal(new(data.Episodes, 2, data.Seed, null), lifting.Simulation);
        Assert.Equal(
            (spec.Alpha, spec.Beta, spec.StateBound, spec.InputBound, spec.Radius, spec.DecayRate),
            (plain.Alpha, plain.Beta, plain.StateBound, plain.InputBound, plain.Radius, plain.DecayRate));
        Assert.Equal((spec.Lifting.Delay, spec.Lifting.Degree, spec.Lifting.Horizon), (lifting.Delay, lifting.Degree, lifting.Horizon));
    }

    [Fact]
    public void The_build_step_can_locate_an_argument()
    {
        ProjectDeclarations project = Workbench.Read(Everything);
        Parsed<LiftingDeclaration> lifting = project.Liftings.Single(found => found.Type == project.Designs[0].Basis);
        static string Text(SourceSpan span) => Workbench.Parse(Everything, "").GetText().ToString(span.Span);

        Assert.Equal("\"b.csv\"", Text(lifting.Locations.Locate("CsvData", "path", 1)));
        Assert.Equal("CsvData(\"b.csv\")", Text(lifting.Locations.Locate("CsvData", "Rows", 1)));
        Assert.Equal("Model", Text(lifting.Locations.Locate("SimulatedData")));
        Assert.Equal("Column = 3", Text(project.SystemOf(lifting).Locations.Locate("Output", "Column")));
    }

    [Fact]
    public void The_files_read_are_those_that_can_change_a_declaration()
    {
        ProjectDeclarations project = Workbench.Read(
            Sources.Equation("=> Physics.Drag(x);").Replace("\"u\", -1, 1", "\"u\", -1, Limits.High, Nominal = 0"),
            "static class Physics { public static double Drag(double v) => Air.Density * v; }",
            "static class Air { public const double Density = 2 * Units.Scale; }",
            "static class Unrelated { public static double Other() => Air.Density; }",
            "static class Units { public const double Scale = 0.5; }",
            "static class Limits { public const double High = 2; }");

        Assert.Equal(["File0.cs", "File1.cs", "File2.cs", "File4.cs", "File5.cs"], project.SourceFiles.ToArray());
        Assert.Empty(project.Problems);
    }

    private static string Edited(string before, string after)
    {
        Assert.Contains(before, Sources.Regulator);
        return Sources.Regulator.Replace(before, after);
    }

    private static string Hash(string source) => Workbench.Read(source).Designs[0].Declaration.Hash();
}
