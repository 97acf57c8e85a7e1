namespace KoopmanDsl.Testing;

/// <summary>The outside programs that some tests need.</summary>
internal static class Programs
{
    public static bool IsOnPath(string program) => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, Executable(program))));

    public static string Executable(string name) => OperatingSystem.IsWindows() ? name + ".exe" : name;
}
