using System.Text.Json;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Tests.Modelling;

public class FeatureTests
{
    [Fact]
    public async Task What_a_search_finds_can_be_pasted_and_the_build_stores_the_model_that_fit_gives()
    {
        using var project = new TestProject();
        string log = project.PathOf("wavy.csv");
        project.Write("wavy.csv", WavyLog());

        ToolRun search = await ToolRun.Of("search", log, "--inputs u --outputs y --nominal u=0,y=0 --budget 9999 --no-certify --json");
        JsonElement best = search.Json.GetProperty("candidates")[0];
        Assert.Equal("no: predicts only", best.GetProperty("verdict").GetString());
        project.Write("Declarations.cs", search.Json.GetProperty("attributes").GetString());
        project.Build().Reports();
        string[] names = ["delay", "radialBases", "fourierFeatures", "featureWidth", "ridge", "horizon"];
        string[] flags = ["delay", "radial-bases", "fourier-features", "feature-width", "ridge", "horizon"];
        string chosen = string.Join(' ', flags.Zip(names, (flag, name) => $"--{flag} {best.GetProperty(name).GetRawText()}"));
        ToolRun fit = await ToolRun.Of("fit", log, $"--inputs u --outputs y --nominal u=0,y=0 --model linear --json {chosen}");

        StoredFile stored = StoredFileReading.Of(project.Read("Model.koopman.json")).File;
        var lifting = (LiftingDeclaration)stored.Declaration;
        double[] row = [.. fit.Json.GetProperty("A")[lifting.Layout.NewestOutput].EnumerateArray().Select(entry => entry.GetDouble())];
        Assert.All(row.Zip(stored.Predictor.Row(lifting.Layout.NewestOutput)), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
        double[] predicted = [0];
        SurrogateView.Of(lifting, stored.Predictor).Predict([.. new double[lifting.Layout.Size - 1], 0.25], [0], predicted);
        Assert.Equal(0.15 * Math.Sin(6 * 0.25), predicted[0], 0.02);
        Assert.Equal(0, (await ToolRun.Of("report", project.PathOf("Model.koopman.json"), "-o", project.PathOf("page.html"))).Code);
        Assert.Matches("<code>(rbf|fourier)", project.Read("page.html"));
    }

    [Theory]
    [InlineData("--radial-bases 3000", "use fewer features")]
    [InlineData("--fourier-features 5 --feature-width 0", "0.001 to 1000")]
    [InlineData("--radial-bases 150", "--underdetermined")]
    public async Task A_bad_flag_is_refused_with_its_cure(string flags, string cure)
    {
        using var project = new TestProject();

        ToolRun run = await ToolRun.Of("fit", project.PathOf("logs/a.csv"), $"--inputs u --outputs y {flags}");

        Assert.NotEqual(0, run.Code);
        Assert.Contains(cure, run.Error);
    }

    /// <summary>A simulated log of y⁺ = 0.15·sin 6y + u.</summary>
    private static string WavyLog()
    {
        (var random, double y) = (new Random(1), 0);
        return "u,y\n" + string.Concat(Enumerable.Range(0, 300).Select(_ =>
        {
            double u = (2 * random.NextDouble()) - 1;
            string row = FormattableString.Invariant($"{u},{y}\n");
            y = (0.15 * Math.Sin(6 * y)) + u;
            return row;
        }));
    }
}
