using System.CommandLine;

namespace KoopmanDsl.Cli;

/// <summary>The <c>koopman</c> command line.</summary>
internal static class Tool
{
    public static Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        var root = new Command("koopman", "Fits Koopman models to logs, and checks the controllers designed from them.");
        return root.Parse(args).InvokeAsync(new InvocationConfiguration { Output = output, Error = error });
    }
}
