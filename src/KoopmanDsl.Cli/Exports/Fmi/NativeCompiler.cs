using System.ComponentModel;
using System.Diagnostics;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Exports.Fmi;

/// <summary>Makes a shared library with this machine's C compiler.</summary>
internal static class NativeCompiler
{
    /// <summary>Without fused multiply-adds the results are the same on every processor. Hidden names let two units share a process.</summary>
    private static readonly string[] Flags = ["-std=c99", "-O2", "-ffp-contract=off", "-fvisibility=hidden", "-shared"];

    /// <summary>The folder and the file's ending that FMI 2.0 gives this machine's binaries.</summary>
    public static (string Folder, string Ending) Platform =>
        OperatingSystem.IsWindows() ? ($"win{Bits}", ".dll")
        : OperatingSystem.IsMacOS() ? ($"darwin{Bits}", ".dylib")
        : ($"linux{Bits}", ".so");

    private static int Bits => Environment.Is64BitOperatingSystem ? 64 : 32;

    /// <summary>As for make, CC may hold a command with arguments.</summary>
    private static string[][] Candidates => Environment.GetEnvironmentVariable("CC")?.Trim() switch
    {
        null or "" => [["cc"], ["gcc"], ["clang"]],
        var path when File.Exists(path) => [[path]],
        var command => [command.Split(' ', StringSplitOptions.RemoveEmptyEntries)],
    };

    public static bool Compiles(string file) => file.EndsWith(".c", StringComparison.Ordinal);

    /// <summary>Gives the library, or else why there is none.</summary>
    public static (byte[]? Library, string Failure) Build(IReadOnlyList<(string Name, string Text)> sources)
    {
        DirectoryInfo? folder = null;
        try
        {
            Disk.Write(Path.GetTempPath(), () => folder = Directory.CreateTempSubdirectory("koopman-fmu-"));
            foreach ((string name, string text) in sources)
            {
                string path = Path.Combine(folder!.FullName, name);
                Disk.Write(path, () => File.WriteAllText(path, text));
            }

            return Compile(folder!.FullName, [.. sources.Select(file => file.Name).Where(Compiles)]);
        }
        finally
        {
            folder?.Delete(recursive: true);
        }
    }

    private static (byte[]? Library, string Failure) Compile(string folder, string[] files)
    {
        string library = "unit" + Platform.Ending;
        string[] arguments = [.. Flags, .. OperatingSystem.IsWindows() ? [] : new[] { "-fPIC" }, "-o", library, .. files, "-lm"];
        string? failure = null;
        foreach (string[] command in Candidates)
        {
            switch (Run(command[0], [.. command[1..], .. arguments], folder))
            {
                case (0, _) when File.Exists(Path.Combine(folder, library)):
                    return (File.ReadAllBytes(Path.Combine(folder, library)), "");
                case var (code, errors):
                    string[] lines = errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
                    string? reason = lines.FirstOrDefault(line => line.Contains("error", StringComparison.Ordinal)) ?? lines.FirstOrDefault();
                    failure ??= $"'{command[0]}' failed ({reason ?? $"exit code {code}"})";
                    break;
            }
        }

        return (null, failure ?? $"no C compiler was found (tried {string.Join(", ", Candidates.Select(command => command[0]))})");
    }

    /// <summary>Null where there is no such program.</summary>
    private static (int Code, string Errors)? Run(string program, string[] arguments, string folder)
    {
        // A path is relative to the user's folder, not to the one that it runs in.
        string command = program.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar) ? Path.GetFullPath(program) : program;
        ProcessStartInfo start = new(command, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using Process process = Process.Start(start)!;
            process.BeginOutputReadLine();
            string errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, errors);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
