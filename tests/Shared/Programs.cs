namespace KoopmanDsl.Testing;

/// <summary>The outside programs that some tests need.</summary>
internal static class Programs
{
    public static bool IsOnPath(string program) => PathOf(program) is not null;

    public static string PathOf(string program) => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, Executable(program))).FirstOrDefault(File.Exists);

    public static string Executable(string name) => OperatingSystem.IsWindows() ? name + ".exe" : name;
}
