using System.Diagnostics;

namespace KoopmanDsl.Integration.Tests;

/// <summary>The life of a stored design under real builds. KoopmanDsl.Cli.Tests has the step's many cases, in process.</summary>
public sealed class StoredDesignTests
{
    private const string Stored = "Regulator.koopman.json";

    [Fact]
    public async Task A_stored_design_is_made_once_kept_whole_and_never_compiled_when_unfit()
    {
        using OutsideApp app = new OutsideApp().WithRegulator();
        string design = app.Place("Declarations.cs", "SosDesign"), lifting = app.Place("Declarations.cs", "Lifting");

        app.Build("-t:Compile", "-p:DesignTimeBuild=true", "-p:SkipCompilerExecution=true", "-p:ProvideCommandLineArgs=true").Reports();
        app.Build("-p:KoopmanLocked=true").Reports($"{lifting}: error KOOP302", $"{design}: error KOOP302");
        Assert.Empty(Directory.GetFiles(app.Folder, "*.json"));

        app.Build().Reports();
        string original = app.Read(Stored);
        app.Dotnet("clean").Succeeded();
        app.Edit("Declarations.cs", "1.1 * x + 0.5 * u", "/* unstable */ (1.10*x) + .5*u");
        Assert.DoesNotContain(Sources.Designed, app.Build("-p:KoopmanLocked=true").Reports().Output);

        app.Write(Stored, $"<<<<<<< HEAD\n{original}=======\n{original}>>>>>>> theirs\n");
        app.Build().Reports($"{design}: warning KOOP303");
        Assert.Equal(original, app.Read(Stored));
        Assert.StartsWith("settled", app.Run());

        await Interrupt(app);

        string newer = original.Replace("\"format\": 3", "\"format\": 4");
        app.Write(Stored, newer);
        app.Build().Reports($"{design}: error KOOP305");
        Assert.Equal(newer, app.Read(Stored));
    }

    /// <summary>A killed or failed build leaves the file whole, and the next build recovers.</summary>
    private static async Task Interrupt(OutsideApp app)
    {
        (string original, string model) = (app.Read(Stored), app.Read("Model.koopman.json"));

        // The predictor is stored just before the design starts, and a design at this size takes seconds.
        app.Edit("Declarations.cs", "Delay = 1, Degree = 1, Model = KoopmanDsl.SurrogateModel.Linear", "Delay = 4, Degree = 2");
        app.Edit("Declarations.cs", "Episodes = 200", "Episodes = 20000, Noise = 0.001");
        using (Process build = app.StartBuild())
        {
            while (app.Read("Model.koopman.json") == model && !build.HasExited)
            {
                await Task.Delay(5);
            }

            Assert.False(build.HasExited);
            build.Kill(entireProcessTree: true);
            await build.WaitForExitAsync();
        }

        Assert.Equal(original, app.Read(Stored));

        app.WithRegulator().Edit("Declarations.cs", "0.5 * u", "0 * u");
        app.Build().Reports($"{app.Place("Declarations.cs", "SosDesign")}: error KOOP203");
        Assert.Equal(original, app.Read(Stored));

        Assert.DoesNotContain(Sources.Designed, app.WithRegulator().Build().Reports().Output);
        Assert.StartsWith("settled", app.Run());
    }
}
