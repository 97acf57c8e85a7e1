using System.Diagnostics;
using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Reports;

public sealed partial class ReportTests : IDisposable
{
    private const string Everything = "verdict prediction residuals region closed-loop terms assumptions";
    private const string Markup = "<img src=x onerror=alert(1)>_{&'";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Exact", "Certified", Everything)]
    [InlineData("Noisy", "Certified", Everything)]
    [InlineData("Lifted", "Certified", Everything)]
    [InlineData("Refuted", "NoGuarantee", Everything)]
    [InlineData("Baseline", "NoGuarantee", "verdict prediction region closed-loop terms assumptions")]
    [InlineData("LoggedModel", "NoGuarantee", "verdict prediction region terms assumptions")]
    [InlineData("StateModel", "NoGuarantee", "verdict prediction region terms assumptions")]
    public async Task Each_kind_of_file_has_its_verdict_first_and_fetches_nothing(string type, string standing, string sections)
    {
        string page = await Report(Fixtures.PathOf(type));

        Assert.Equal(sections, Pages.Sections(page));
        Assert.Contains($"""id="verdict" class="{standing}">""", page);
        Assert.DoesNotMatch("<script|<link|src=|href=|NaN[\",]", page);
    }

    [Fact]
    public async Task The_terms_are_the_true_plants_by_name()
    {
        using var project = new TestProject();
        project.Build().Reports();

        // The logs come from y = 0.9·y_1 + 0.5·u_1.
        Assert.All([await Report(project.PathOf("Regulator.koopman.json")), await Report(project.PathOf("Model.koopman.json"))], page =>
            Assert.Equal(["y_1 0.9", "u_1 0.5"], Term().Matches(page).Select(term => term.Result("$1 $2"))));
    }

    [Theory]
    [InlineData("(SampleTime = 1)", "s")]
    [InlineData("", "samples")]
    public async Task Time_is_in_seconds_where_a_sample_time_is_declared(string arguments, string unit)
    {
        using var project = new TestProject(TestProject.Logged.Replace("(SampleTime = 1)", arguments));
        project.Build().Reports();

        Assert.Equal(3, Regex.Count(await Report(project.PathOf("Regulator.koopman.json")), $@">time \({unit}\)<"));
    }

    [Fact]
    public async Task A_lifting_without_inputs_has_a_report()
    {
        using var project = new TestProject("""
            using KoopmanDsl;
            [KoopmanSystem, Output("y", -4, 4)] static partial class Plant;
            [Lifting(typeof(Plant)), CsvData("logs/a.csv")] static partial class Model;
            """);
        project.Build().Reports();

        Assert.Contains("<code>y_1</code>", await Report(project.PathOf("Model.koopman.json")));
    }

    [Fact]
    public void A_failed_design_points_to_a_report_that_shows_the_broken_bound()
    {
        using var project = new TestProject(
            TestProject.Logged.Replace("DecayRate = 0.95", "Method = DesignMethod.Lifted").Replace("Degree = 1", "Degree = 2"));

        string page = File.ReadAllText(ReportPath().Match(project.Build().Output).Groups[1].Value);

        Assert.Equal("verdict prediction residuals region terms assumptions", Pages.Sections(page));
        Assert.Matches("""class="Failed">.*The data refute""", page);
        Assert.Matches(@"[1-9]\d+ of the \d+ windows shown break the bound", page);
    }

    [Fact]
    public async Task A_proof_that_does_not_hold_gets_no_report()
    {
        string altered =
            _folder.Write("Exact.koopman.json", Fixtures.Load("Exact").With("law/numerators/0/0/coefficient", "*2").Resealed());

        ToolRun run = await ToolRun.Of(["report", altered], default);

        Assert.Equal(1, run.Code);
        Assert.Contains("fails the exact check", run.Error);
        Assert.Equal([altered], Directory.GetFiles(_folder.Path));
    }

    [Fact]
    public async Task A_file_that_is_no_page_is_not_overwritten()
    {
        string log = _folder.Write("run.csv", "u,y");

        Assert.Equal(2, (await ToolRun.Of(["report", Fixtures.PathOf("Exact"), "-o", log], default)).Code);
        Assert.Equal("u,y", File.ReadAllText(log));
    }

    [SkippableFact]
    public async Task In_Chromium_a_signal_name_stays_text_in_every_section()
    {
        string browser = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        Skip.If(browser is null, "Chromium is not installed.");
        using var project =
            new TestProject(TestProject.Logged.Replace("""Output("y", -4, 4)""", $"""Output("{Markup}", -4, 4, Column = "y")"""));
        project.Build().Reports();
        await Report(project.PathOf("Regulator.koopman.json"));

        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            $"--user-data-dir={_folder.PathOf("profile")}", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--dump-dom", new Uri(_folder.PathOf("page.html")).AbsoluteUri,
        ];
        using Process chromium =
            Process.Start(new ProcessStartInfo(browser, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        string document = (await Task.WhenAll(chromium.StandardOutput.ReadToEndAsync(), chromium.StandardError.ReadToEndAsync()))[0];
        await chromium.WaitForExitAsync();

        Assert.Equal(Everything, Pages.Sections(document));
        Assert.DoesNotContain("<img src=\"x\"", document);
        Assert.All(document.Split("<section")[1..], section => Assert.Contains("&lt;img src=x onerror=alert(1)&gt;", section));
        Assert.Equal(6, Regex.Count(document, "</svg><figcaption>"));
    }

    [GeneratedRegex("<code>([^<]+)</code></td><td>([^<]+)<")]
    private static partial Regex Term();

    [GeneratedRegex("The report '([^']+)'")]
    private static partial Regex ReportPath();

    private async Task<string> Report(string file)
    {
        ToolRun run = await ToolRun.Of(["report", file, "-o", _folder.PathOf("page.html")], default);
        Assert.True(run.Code == 0, run.Error);
        return await File.ReadAllTextAsync(_folder.PathOf("page.html"));
    }
}
