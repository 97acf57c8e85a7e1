namespace KoopmanDsl.Cli.Tests.Build;

public sealed class PrerequisiteTests
{
    [Theory]
    [InlineData("language", "7.3", "error KOOP023 App.csproj", "uses C# 7.3")]
    [InlineData("language", "11", "error KOOP023 App.csproj", "uses C# 11.0")]
    [InlineData("oldFramework", "true", "error KOOP024 App.csproj", "targets net8.0")]
    public void An_old_project_gets_one_error_unless_its_declarations_are_off(string setting, string value, string expected, string cause)
    {
        using var project = new TestProject($"#if DECLARE\n{TestProject.Logged}#endif\n");
        (project.Settings[setting], project.Settings["framework"]) = (value, "net8.0");
        project.Build().Reports();

        project.Settings["defines"] = "DECLARE";

        Assert.Contains(cause, project.Build().Reports(expected).Output);
        Assert.Empty(project.StoredFiles());
    }

    [Fact]
    public void A_crash_has_its_own_error_and_leaves_its_trace()
    {
        // The task never writes a reference without its aliases.
        using var project = new TestProject();
        project.Settings["reference"] = "Library.dll";

        BuildOutput build = project.Build().Reports("error KOOP307 App.csproj");

        Assert.Contains(project.PathOf("obj/Debug/koopman.crash.txt"), build.Output);
        Assert.Contains(nameof(IndexOutOfRangeException), project.Read("obj/Debug/koopman.crash.txt"));
    }

    [Fact]
    public void A_log_that_fails_the_build_is_listed_for_a_watch()
    {
        using var project = new TestProject();
        project.Write("logs/a.csv", "t,u\n0,1\n1,2\n");

        project.Build().Reports("error KOOP102 Output");

        Assert.Equal("logs/*.csv", project.Read("obj/Debug/koopman.logs").Trim());
    }
}
