namespace KoopmanDsl.Optimization.Sdp.External;

/// <summary>CSDP 6. It calls SDPA's primal its dual: its y is our x, and its X our Y.</summary>
internal sealed class CsdpProgram(string? path) : SolverProgram("csdp", "coinor-csdp", path)
{
    protected override IEnumerable<string> Arguments => [ProblemFile, AnswerFile];

    protected override FormattableString Parameters(SdpSettings settings) => $"""
        axtol={settings.FeasibilityTolerance:e}
        atytol={settings.FeasibilityTolerance:e}
        objtol={settings.GapTolerance:e}
        pinftol=1.0e8
        dinftol=1.0e8
        maxiter={settings.MaxIterations}
        """;

    protected override SdpSolution ReadAnswer(string[] answer, int exitCode, string log, SdpProblem problem, SdpSettings settings)
    {
        SdpStatus status = exitCode switch
        {
            0 => SdpStatus.Optimal,
            1 => SdpStatus.DualInfeasible,
            2 => SdpStatus.PrimalInfeasible,
            3 => SdpStatus.NearOptimal,
            4 => SdpStatus.IterationLimit,
            >= 5 and <= 9 => SdpStatus.Stalled,
            _ => throw new FormatException("The exit code is not a status."),
        };
        double[] x = Numbers(answer.FirstOrDefault(""));

        // After x come entries as in an SDPA file, in which matrix 2 is the upper triangle of Y.
        double[][] dual = EmptyDual(problem);
        foreach (string line in answer.Skip(1))
        {
            if (Numbers(line) is [2, var block, var row, var column, var value])
            {
                (int b, int i, int j) = ((int)block - 1, (int)row - 1, (int)column - 1);
                int size = problem.BlockSizes.ElementAtOrDefault(b);
                if (i < 0 || j < i || j >= Math.Abs(size) || (size < 0 && i != j))
                {
                    throw new FormatException("An entry of Y lies outside its block.");
                }

                dual[b][i * Math.Max(0, size) + j] = dual[b][j * Math.Max(0, size) + i] = value;
            }
        }

        double dualObjective = problem.Entries.Where(entry => entry.Matrix == 0).Sum(entry => (entry.Row == entry.Column ? 1 : 2)
            * entry.Value * dual[entry.Block][entry.Row * Math.Max(0, problem.BlockSizes[entry.Block]) + entry.Column]);
        int iterations = Math.Max(0, log.AsSpan().Count("Iter:") - 1);
        return new SdpSolution(status, x, Objective(problem, x), dualObjective, iterations) { Y = dual };
    }
}
