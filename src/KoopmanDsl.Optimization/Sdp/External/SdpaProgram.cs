using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.External;

/// <summary>SDPA 7.</summary>
internal sealed class SdpaProgram(string? path) : SolverProgram("sdpa", "sdpa", path)
{
    protected override IEnumerable<string> Arguments => ["-ds", ProblemFile, "-o", AnswerFile, "-p", ParameterFile];

    /// <summary>Its defaults, but for bounds on the objective that never bind, and all the digits of x and Y.</summary>
    protected override FormattableString Parameters(SdpSettings settings) => $"""
        {settings.MaxIterations} maxIteration
        {settings.GapTolerance:e} epsilonStar
        1.0e2 lambdaStar
        2.0 omegaStar
        -1.0e100 lowerBound
        1.0e100 upperBound
        0.1 betaStar
        0.2 betaBar
        0.9 gammaStar
        {settings.FeasibilityTolerance:e} epsilonDash
        %+.17e xPrint
        NOPRINT XPrint
        %+.17e YPrint
        %+.17e infPrint
        """;

    protected override SdpSolution ReadAnswer(string[] answer, int exitCode, string log, SdpProblem problem, SdpSettings settings)
    {
        int IndexOf(string name) => Array.FindIndex(answer, line => line.Split('=') is [var key, _] && key.Trim() == name) switch
        {
            < 0 => throw new FormatException($"There is no {name}."),
            var index => index,
        };
        string Field(string name) => answer[IndexOf(name)].Split('=')[1].Trim();

        double[] x = Numbers(answer.ElementAtOrDefault(IndexOf("xVec") + 1) ?? "");
        IEnumerable<string> rows = answer.Skip(IndexOf("yMat") + 1).TakeWhile(line => !line.Contains('='));
        Queue<double> numbers = new(rows.SelectMany(Numbers));
        double[][] dual = EmptyDual(problem);
        foreach (double[] block in dual)
        {
            for (int i = 0; i < block.Length; i++)
            {
                block[i] = numbers.TryDequeue(out double number) ? number : throw new FormatException("Y is cut short.");
            }
        }

        int iterations = (int)Number(Field("Iteration"));
        bool near = Number(Field("relative gap")) <= 10 * Leniency * settings.GapTolerance
            && Math.Max(Number(Field("p.feas.error")), Number(Field("d.feas.error"))) <= Leniency * settings.FeasibilityTolerance;

        // pdINF says only that one side has no solution near the start, so it is no verdict.
        SdpStatus status = Field("phase.value") switch
        {
            "pdOPT" => SdpStatus.Optimal,
            "pINF_dFEAS" or "dUNBD" => SdpStatus.PrimalInfeasible,
            "pFEAS_dINF" or "pUNBD" => SdpStatus.DualInfeasible,
            _ when near => SdpStatus.NearOptimal,
            _ => iterations >= settings.MaxIterations ? SdpStatus.IterationLimit : SdpStatus.Stalled,
        };
        return new SdpSolution(status, x, Objective(problem, x), Number(Field("objValDual")), iterations) { Y = dual };
    }
}
