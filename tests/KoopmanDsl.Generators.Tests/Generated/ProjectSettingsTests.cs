using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace KoopmanDsl.Generators.Tests.Generated;

/// <summary>The workbench compiles every other test's generated files as C# 12, the oldest version that is promised.</summary>
public class ProjectSettingsTests
{
    private const string Declarations = """
        using System.Runtime.InteropServices;
        [KoopmanSystem, State("field", -1, 1), State("extension", -1, 1), Input("u", -1, 1), Input("v", -1, 1)]
        static partial class Plant
        {
            [Transition] static (double, double) Next(double field, double extension, double u, double v) => (field + u, extension + v);
        }
        [Lifting(typeof(Plant), Degree = 2, Coordinates = Coordinates.State), SimulatedData] static partial class Model { }
        [SosDesign(typeof(Model))]

        """;

    [Theory]
    [InlineData(LanguageVersion.CSharp12)]
    [InlineData(LanguageVersion.CSharp13)]
    [InlineData(LanguageVersion.CSharp14)]
    [InlineData(LanguageVersion.Preview)]
    public void Every_kind_of_file_compiles_with_and_without_its_stored_file(LanguageVersion language)
    {
        Compilation input = In(language, Declarations + """
            partial struct Regulator { }
            [LqrDesign(typeof(Model))] partial class Baseline { }
            [KoopmanSystem(SampleTime = 1), Input("valve", 0, 1), Disturbance("load", 0, 1), Output("level", 0, 1)] partial class Tank { }
            [Lifting(typeof(Tank), Automatic = true), CsvData("log.csv")] static partial class Process { }
            [TrackingDesign(typeof(Process))] partial class Servo { }
            """);

        Assert.Equal(9, new Workbench(input, new MadeUpFiles().For(input)).Clean().Result.GeneratedSources.Length);
        new Workbench(input).Emit();
    }

    [Theory]
    [InlineData(LanguageVersion.CSharp7_3)]
    [InlineData(LanguageVersion.CSharp11)]
    public void An_older_language_gets_one_error_and_no_code(LanguageVersion language)
    {
        Workbench project = new(In(language, Declarations + "partial class Regulator { }"));

        Assert.Equal("KOOP023", Assert.Single(project.Result.Diagnostics).Id);
        Assert.Empty(project.Result.GeneratedSources);
        Assert.Empty(new Workbench(In(language, "class Unrelated { }")).Result.Diagnostics);
    }

    [Theory]
    [InlineData("[StructLayout(LayoutKind.Auto)] partial struct Regulator { public int Id; }", "")]
    [InlineData("[StructLayout(LayoutKind.Sequential)] partial struct Regulator;", "")]
    [InlineData("[StructLayout(LayoutKind.Sequential, Pack = 4)] partial struct Regulator { public int Id { get; set; } }", "")]
    [InlineData("[StructLayout((short)0)] partial struct Regulator { public int A; } partial struct Regulator { public int B; }", "CS0282")]
    public async Task A_controller_struct_keeps_its_own_layout(string controller, string warnings)
    {
        var project = Workbench.Built(Declarations + controller);

        var found = await project.Output.WithAnalyzers([new Suppressor()]).GetAllDiagnosticsAsync();

        Assert.Empty(project.Result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        Assert.Equal(warnings, string.Concat(found.Where(d => d is { IsSuppressed: false, Severity: > DiagnosticSeverity.Info })
            .Select(d => d.Id).Where(id => id != "CS1591")));
    }

    [Theory]
    [InlineData("struct")]
    [InlineData("class")]
    public void An_explicit_layout_gets_one_error(string kind)
    {
        var project = Workbench.Built(Declarations + $"[StructLayout(LayoutKind.Explicit)] partial {kind} Regulator;");

        Diagnostic error = Assert.Single(project.Result.Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.Matches("KOOP002.*explicit layout.*LayoutKind.Sequential", error.ToString());
        project.Emit();
    }

    private static Compilation In(LanguageVersion language, string source) => Workbench.Compile().AddSyntaxTrees(
        CSharpSyntaxTree.ParseText("using KoopmanDsl; " + source, Workbench.ParseOptions.WithLanguageVersion(language), "File0.cs"));
}
