namespace KoopmanDsl.Cli.Tests.Build;

public sealed class StampTests : IDisposable
{
    private readonly TestProject _project = new(
        "using KoopmanDsl; using static Tuning; namespace App;"
        + TestProject.Logged.Replace("using KoopmanDsl;", "").Replace("0.95", "Rate")
            .Replace("SosDesign(typeof(Model), DecayRate", "LqrDesign(typeof(Model), R"));

    public StampTests()
    {
        _project.Write("Tuning.cs", "static class Tuning { public const double Rate = 0.95; }");
        _project.Write("Usings.cs", "global using BaselineAttribute = KoopmanDsl.LqrDesignAttribute;");
        _project.Write("Program.cs", "class Program { static void Main() => new App.Regulator().Step(1); }");
        Assert.True(_project.Build().Reports().Designed);
    }

    public void Dispose() => _project.Dispose();

    [Fact]
    public void An_unrelated_edit_or_a_new_unrelated_file_skips_the_step()
    {
        _project.Edit("Step(1)", "Step(2)", "Program.cs");
        _project.Write("Helper.cs", "record Helper(App.Regulator Regulator);");
        _project.Write("logs/a.csv", _project.Read("logs/a.csv"));

        Assert.True(_project.Build().Reports().WasSkipped);
    }

    [Theory]
    [InlineData("Tuning.cs", "static class Tuning { public const double Rate = 0.5; }")]
    [InlineData("Program.cs", "[KoopmanDsl.LqrDesignAttribute(typeof(App.Model))] partial class Second;")]
    [InlineData("Program.cs", "[Baseline(typeof(App.Model))] partial class Second;")]
    [InlineData("Program.cs", "namespace App; [KoopmanDsl.CsvData(\"logs/a.csv\")] static partial class Model;")]
    [InlineData("Program.cs", "namespace App; partial class Regulator { const double Rate = 0.5; }")]
    public void An_edit_that_changes_a_declaration_from_another_file_is_seen(string file, string text)
    {
        _project.Write(file, text);

        Assert.True(_project.Build().Reports().Designed);
    }

    [Fact]
    public void A_new_changed_or_deleted_log_is_seen()
    {
        _project.Write("logs/c.csv", TestProject.Log(3));
        Assert.True(_project.Build().Reports().Designed);

        DateTime written = File.GetLastWriteTimeUtc(_project.PathOf("logs/c.csv"));
        _project.Write("logs/c.csv", TestProject.Log(4));
        File.SetLastWriteTimeUtc(_project.PathOf("logs/c.csv"), written);
        Assert.True(_project.Build().Reports().Designed);

        File.Delete(_project.PathOf("logs/c.csv"));
        Assert.True(_project.Build().Reports().Designed);
    }

    [Fact]
    public void A_deleted_stored_file_or_one_that_takes_its_place_is_seen()
    {
        File.Delete(_project.PathOf("Regulator.koopman.json"));
        Assert.True(_project.Build().Reports().Designed);

        _project.Write("App.Regulator.koopman.json", "");
        _project.Build().Reports("warning KOOP303 LqrDesign");
    }

    [Fact]
    public void A_changed_define_is_seen()
    {
        _project.Edit("public const double Rate = 0.95;", "public const double Rate = 0.95\n#if HALF\n/ 2\n#endif\n;", "Tuning.cs");
        Assert.False(_project.Build().Reports().Designed);

        _project.Settings["defines"] = "TRACE;HALF";
        Assert.True(_project.Build().Reports().Designed);
    }

    [Fact]
    public void A_project_without_declarations_skips_even_its_first_step()
    {
        using var project = new TestProject("System.Console.WriteLine(new Library.Regulator().Step(0));");

        Assert.True(project.Build().Reports().WasSkipped);
    }

    [Fact]
    public void A_damaged_stamp_only_costs_time()
    {
        _project.Write("obj/Debug/koopman.stamp", _project.Read("obj/Debug/koopman.stamp")[..100]);

        Assert.Equal((false, true), (_project.Build().Reports().WasSkipped, _project.Build().WasSkipped));
    }
}
