using System.Diagnostics;

namespace KoopmanDsl.Integration.Tests;

/// <summary>What is compiled follows the logs, however they change and whoever starts the build.</summary>
public sealed class LogChangeTests
{
    private const string First = "logs/50% run;1.csv", Stored = "Model.koopman.json";

    [Fact]
    public async Task A_changed_log_is_compiled_in_by_a_watch_and_by_a_build_whatever_its_time()
    {
        using var app = new OutsideApp();
        app.Write(First, Log(1));
        app.Write("Program.cs", """
            using KoopmanDsl;
            double[] y = [0];
            Model.Predict([0, 0], [1], y);
            Console.WriteLine($"gain {Math.Round(y[0])}");
            Thread.Sleep(args is ["stay"] ? Timeout.Infinite : 0);
            [KoopmanSystem, Input("u", -1, 1), Output("y", -9, 9)] static partial class Plant;
            [Lifting(typeof(Plant), Delay = 1, Degree = 1), CsvData("logs/50% run;*.csv")] static partial class Model;
            """);

        // Visual Studio and a watch without hot reload each define the target that they ask. The watch asks before any build.
        app.Edit("App.csproj", "</Project>", """
            <Target Name="CollectUpToDateCheckInputDesignTime" /><Target Name="_CoreCollectWatchItems" /></Project>
            """);
        Outcome watched = app.Build("-t:_CoreCollectWatchItems", "-p:DotNetWatchBuild=true;DesignTimeBuild=true", "-getItem:Watch");
        Assert.Contains("50% run;1.csv", watched.Succeeded().Output);

        string original = await Watch(app);

        // As tar and cp -p put files back.
        app.Write(First, Log(1));
        app.Write(Stored, original);
        Array.ForEach([First, Stored], file => File.SetLastWriteTimeUtc(app.PathOf(file), DateTime.UtcNow.AddDays(-1)));
        app.Build("-p:KoopmanLocked=true").Reports();
        Assert.Equal("gain 1", app.Run().Trim());

        DateTime compiled = File.GetLastWriteTimeUtc(app.PathOf("obj/Debug/net10.0/App.dll"));
        app.Build().Reports();
        Assert.Equal(compiled, File.GetLastWriteTimeUtc(app.PathOf("obj/Debug/net10.0/App.dll")));

        app.Write("logs/50% run;2.csv", Log(3));
        Outcome inputs = app.Build("-t:CollectUpToDateCheckInputDesignTime", "-getItem:UpToDateCheckInput");
        Assert.Contains("50% run;2.csv", inputs.Succeeded().Output);
    }

    /// <summary>Changes the log under an app that keeps running, and returns the stored file from before.</summary>
    private static async Task<string> Watch(OutsideApp app)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        using Process watch = app.Start("watch", "--non-interactive", "--no-restore", "run", "--", "stay");
        string printed = "";
        async Task Until(string part)
        {
            while (!printed.Contains(part))
            {
                string line = await watch.StandardOutput.ReadLineAsync(patience.Token);
                Assert.True(line is not null, printed);
                printed += line + "\n";
            }
        }

        try
        {
            await Until("gain 1");
            string original = app.Read(Stored);
            Task restarted = Until("gain 3");

            // The app may start before the watch has begun to listen.
            while (!printed.Contains("run;1.csv") && !restarted.IsCompleted)
            {
                app.Write(First, Log(3));
                await Task.WhenAny(restarted, Task.Delay(2000));
            }

            await restarted;
            Assert.DoesNotMatch("warning|error", printed);
            return original;
        }
        finally
        {
            watch.Kill(entireProcessTree: true);
            await watch.WaitForExitAsync();
        }
    }

    private static string Log(double gain)
    {
        double y = 0;
        return "u,y\n" + string.Concat(Enumerable.Range(0, 50).Select(k => Math.Sin(k * k))
            .Select(u => FormattableString.Invariant($"{u},{y = (0.5 * y) + (gain * u)}\n")));
    }
}
