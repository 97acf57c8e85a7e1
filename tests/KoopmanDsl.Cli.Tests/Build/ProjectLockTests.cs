using KoopmanDsl.Cli.Build;

namespace KoopmanDsl.Cli.Tests.Build;

public class ProjectLockTests
{
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(5);

    [Fact]
    public async Task A_lock_that_cannot_be_opened_is_an_error()
    {
        using var project = new TestProject();
        Directory.CreateDirectory(project.PathOf("obj"));
        File.CreateSymbolicLink(project.PathOf("obj/koopman.lock"), project.PathOf("gone/koopman.lock"));

        BuildOutput build = await Task.Run(() => project.Build()).WaitAsync(Hang);

        Assert.Contains("koopman.lock", build.Reports("error KOOP306 App.csproj").Output);
    }

    [Fact]
    public async Task A_lock_that_another_build_holds_is_waited_for()
    {
        using var project = new TestProject();
        var request = new BuildRequest(project.PathOf("Declarations.cs"));
        BuildLog log = new(request, TextWriter.Null);
        FileStream first = ProjectLock.Acquire(project.PathOf("obj"), log);

        Task<FileStream> second = Task.Run(() => ProjectLock.Acquire(project.PathOf("obj"), log));
        await Task.Delay(300);
        Assert.False(second.IsCompleted);
        await first.DisposeAsync();
        await (await second.WaitAsync(Hang)).DisposeAsync();
    }
}
