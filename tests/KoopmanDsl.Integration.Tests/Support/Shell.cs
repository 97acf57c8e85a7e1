using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Integration.Tests;

/// <summary>What a command printed on both of its streams, and its exit code.</summary>
internal sealed partial record Outcome(int ExitCode, string Output)
{
    /// <summary>The errors and warnings of a build, as "File.cs:line: severity id", in order of text.</summary>
    public string[] Diagnostics =>
        [.. Diagnostic().Matches(Output).Select(found => found.Result("$1$2$3: $4").Replace("(", ":")).Order(StringComparer.Ordinal)];

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, Output);
        return this;
    }

    /// <summary>Asserts the exit code and every diagnostic, each given as "File.cs:12: error KOOP203".</summary>
    public Outcome Reports(params string[] expected)
    {
        bool fails = expected.Any(diagnostic => diagnostic.Contains(": error ", StringComparison.Ordinal));
        Assert.True(
            fails == (ExitCode != 0) && expected.Order(StringComparer.Ordinal).SequenceEqual(Diagnostics),
            $"Expected [{string.Join("; ", expected)}], found [{string.Join("; ", Diagnostics)}] and exit code {ExitCode}.\n{Output}");
        return this;
    }

    [GeneratedRegex(@"([^/\\(\n]*?)(?:(\()(\d+)[\d,]*\))? ?: ((?:error|warning) \w*) ?:.*")]
    private static partial Regex Diagnostic();
}

/// <summary>Runs programs as a user's terminal would.</summary>
internal static class Shell
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static Outcome Run(
        string folder, string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
    {
        using Process process = Start(folder, program, arguments, environment);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
        }

        return new(process.ExitCode, output.Result + error.Result);
    }

    public static Process Start(
        string folder, string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };

        // The test runner's MSBuild leaves variables that would steer the child's. Reused nodes would hold the pipes open.
        start.Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase))
            .ToList().ForEach(name => start.Environment.Remove(name));
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";

        // They inherit the rest of Tests.runsettings, but are shorter still, and most of their code is compiled ahead of time.
        start.Environment["DOTNET_TC_CallCountThreshold"] = "0x1000";
        start.Environment.Remove("DOTNET_TC_CallCountingDelayMs");
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }
}
