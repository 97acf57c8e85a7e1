using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace KoopmanDsl.Optimization.Sdp.External;

/// <summary>A solver's executable: what it is given, how it is run, and how its answer is read.</summary>
/// <param name="command">Its name on the PATH.</param>
/// <param name="package">The Debian package that has it.</param>
/// <param name="path">Where the user says it is.</param>
internal abstract class SolverProgram(string command, string package, string? path)
{
    protected const string ProblemFile = "problem.dat-s", AnswerFile = "answer.txt";

    private const int QuotedLog = 300;

    public string Name => command;

    /// <summary>The file in the working folder that <see cref="Parameters"/> goes to.</summary>
    protected string ParameterFile => $"param.{Name}";

    protected abstract IEnumerable<string> Arguments { get; }

    private string Executable => string.IsNullOrWhiteSpace(path) ? command : path;

    public SdpSolution Solve(SdpProblem problem, SdpSettings settings, string folder, CancellationToken cancellation)
    {
        Disk.Write(folder, () =>
        {
            using StreamWriter writer = File.CreateText(Path.Combine(folder, ProblemFile));
            SdpaWriter.Write(problem, writer);
            File.WriteAllText(Path.Combine(folder, ParameterFile), FormattableString.Invariant(Parameters(settings)) + "\n");
        });
        (int exitCode, string log) = Run(folder, cancellation);
        try
        {
            SdpSolution answer = ReadAnswer(File.ReadAllLines(Path.Combine(folder, AnswerFile)), exitCode, log, problem, settings);
            return answer.X.Length == problem.Cost.Length ? answer : throw new FormatException("x has the wrong length.");
        }
        catch (Exception fault) when (fault is FileNotFoundException or FormatException)
        {
            string ending = log[Math.Max(0, log.Length - QuotedLog)..].ReplaceLineEndings(" ").Trim();
            throw new SolverUnavailableException(
                $"'{Executable}' ended with code {exitCode} and no readable answer. Check that it is {command}, "
                + $"or use the built-in solver. Its output ends: {ending}",
                fault);
        }
    }

    /// <summary>A number as C prints it, which spells NaN and infinity in several ways.</summary>
    protected static double Number(string word) =>
        word.Contains("nan", StringComparison.OrdinalIgnoreCase) || word.Contains("inf", StringComparison.OrdinalIgnoreCase)
            ? double.NaN
            : double.Parse(word, CultureInfo.InvariantCulture);

    protected static double[] Numbers(string line) =>
        [.. line.Split([' ', ',', '{', '}'], StringSplitOptions.RemoveEmptyEntries).Select(Number)];

    protected static double[][] EmptyDual(SdpProblem problem) =>
        [.. problem.BlockSizes.Select(size => new double[size < 0 ? -size : checked(size * size)])];

    protected static double Objective(SdpProblem problem, double[] x) => problem.Cost.Zip(x, (cost, value) => cost * value).Sum();

    protected abstract FormattableString Parameters(SdpSettings settings);

    /// <exception cref="FormatException">The answer is missing a part.</exception>
    protected abstract SdpSolution ReadAnswer(string[] answer, int exitCode, string log, SdpProblem problem, SdpSettings settings);

    private (int ExitCode, string Log) Run(string folder, CancellationToken cancellation)
    {
        using Process process = Start(folder);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        using (cancellation.Register(() => process.Kill(entireProcessTree: true)))
        {
            process.WaitForExit();
        }

        cancellation.ThrowIfCancellationRequested();
        return (process.ExitCode, output.Result + errors.Result);
    }

    private Process Start(string folder)
    {
        // A relative path is the user's, not the working folder's.
        var start = new ProcessStartInfo(Path.GetFileName(Executable) == Executable ? Executable : Path.GetFullPath(Executable), Arguments)
        {
            WorkingDirectory = folder,
            CreateNoWindow = true,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception fault)
        {
            throw new SolverUnavailableException(
                $"The solver '{Executable}' could not be started. Install {command} (on Debian and Ubuntu, the package {package}) "
                + "and put it on the PATH, or use the built-in solver.",
                fault);
        }
    }
}
