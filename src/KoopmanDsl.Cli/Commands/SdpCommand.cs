using System.Diagnostics;
using System.Text.Json;
using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman sdp</c>: solves a semidefinite program from a file.</summary>
internal sealed class SdpCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE.dat-s") { Description = "The program, in the SDPA sparse format." };

    private readonly Option<string> _solver = new Option<string>("--solver")
    {
        Description = "The solver. CSDP and SDPA must be on the PATH.",
        DefaultValueFactory = _ => "builtin",
    }.AcceptOnlyFromAmong("builtin", "csdp", "sdpa");

    public SdpCommand()
        : base(
            "sdp",
            "Solve a semidefinite program: minimise c'x such that x1 F1 + ... + xm Fm - F0 is positive semidefinite.",
            "koopman sdp problem.dat-s",
            "koopman sdp problem.dat-s --solver csdp --json")
    {
        Arguments.Add(_file);
        Options.Add(_solver);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        string file = arguments.GetRequiredValue(_file);
        ISdpSolver solver = new DesignOptions { Solver = Enum.Parse<SdpSolver>(arguments.GetRequiredValue(_solver), ignoreCase: true) }
            .CreateSolver();
        try
        {
            SdpProblem problem = Path.Exists(file) && !Directory.Exists(file)
                ? SdpaReader.Read(file)
                : throw new CommandException($"There is no file '{file}'. Give the path of a file in the SDPA sparse format.");
            long start = Stopwatch.GetTimestamp();
            SdpSolution solution = solver.Solve(problem, new SdpSettings(), invocation.Cancellation);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            invocation.Succeed(json => Write(json, solution, seconds), output => Print(output, solution, seconds));

            // A proof of infeasibility answers the question as well as an optimum does.
            return solution.Status is SdpStatus.Stalled or SdpStatus.IterationLimit ? ExitCode.Failure : ExitCode.Success;
        }
        catch (Exception fault) when (fault is SdpFormatException or SdpTooLargeException or SolverUnavailableException)
        {
            throw new CommandException(fault.Message, fault);
        }
    }

    private static bool HasObjective(SdpSolution s) => s.Status is not (SdpStatus.PrimalInfeasible or SdpStatus.DualInfeasible);

    private static void Write(Utf8JsonWriter json, SdpSolution solution, double seconds)
    {
        json.WriteString("status", solution.Status.ToString());
        json.WriteFinite("objective", HasObjective(solution) ? solution.Objective : null);
        json.WriteFinite("dualObjective", HasObjective(solution) ? solution.DualObjective : null);
        json.WriteNumber("iterations", solution.Iterations);
        json.WriteNumber("seconds", seconds);
        json.WriteArray("x", solution.X);
        if (solution.Remark is { } remark)
        {
            json.WriteString("remark", remark);
        }
    }

    private static void Print(TextWriter output, SdpSolution solution, double seconds)
    {
        output.WriteLine($"{solution.Status}: {Explain(solution.Status)}");
        if (HasObjective(solution))
        {
            output.WriteLine(Invariant($"Objective       {solution.Objective:G10}"));
            output.WriteLine(Invariant($"Dual objective  {solution.DualObjective:G10}"));
        }

        output.WriteLine(Invariant($"{solution.Iterations} iterations in {seconds:F2} s"));
        if (solution.Remark is not null)
        {
            output.WriteLine(solution.Remark);
        }
    }

    private static string Explain(SdpStatus status) => status switch
    {
        SdpStatus.Optimal => "solved within the tolerances.",
        SdpStatus.NearOptimal => "solved, with fewer digits than asked for.",
        SdpStatus.PrimalInfeasible => "no x satisfies the constraints.",
        SdpStatus.DualInfeasible => "the dual has no solution, so if any x is feasible the objective has no lower bound.",
        SdpStatus.Stalled => "progress ended without a verdict. The problem may have no strictly feasible point.",
        _ => "the iterations ran out without a verdict.",
    };
}
