using System.Text;
using KoopmanDsl.Cli.Build;
using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Formats;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman build REQUEST</c>, which only MSBuild runs.</summary>
/// <remarks>It comes before every compilation, so it does not wait for the command-line parser to start.</remarks>
internal static class BuildCommand
{
    public static int Run(string requestPath, TextWriter output)
    {
        try
        {
            // The console's code page cannot spell every path, and MSBuild reads UTF-8.
            return RunGuarded(new BuildRequest(requestPath), output == Console.Out ? Utf8Console() : output);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            output.WriteLine($"The build step, which MSBuild runs, cannot read its inputs: {PlainText.OneLine(fault.Message)}");
            return ExitCode.Failure;
        }
    }

    private static int RunGuarded(BuildRequest request, TextWriter output)
    {
        try
        {
            return Run(request, output);
        }
        catch (Exception defect) when (defect is not (IOException or UnauthorizedAccessException))
        {
            return BuildStep.ReportCrash(request, defect, output);
        }
    }

    private static int Run(BuildRequest request, TextWriter output)
    {
        if (BuildStamp.Replay(request) is { } warnings)
        {
            warnings.ForEach(output.WriteLine);
            return ExitCode.Success;
        }

        // The step also reaches every project that only references one with declarations.
        if (!SourceFile.ReadAll(request).Any(SourceScreen.MayDeclare))
        {
            return ExitCode.Success;
        }

        return Build(request, output);
    }

    // Kept apart, so that a build with nothing to do loads no reader.
    private static int Build(BuildRequest request, TextWriter output)
    {
        LibraryFormats.Install();
        return SdkCompiler.Bind(request, BuildStep.Run)(request.Path, output);
    }

    private static StreamWriter Utf8Console() => new(Console.OpenStandardOutput(), new UTF8Encoding(false)) { AutoFlush = true };
}
