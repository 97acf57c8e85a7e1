using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Scores a large model's free run as a compact one is scored: in the same blocks, with a load and a price on each term.</summary>
/// <param name="compact">A compact fit of the output, which gives the blocks and the load's lag.</param>
/// <param name="output">The output.</param>
internal sealed class FreeRunJudge(Estimate compact, int output)
{
    /// <summary>The rows on which models are run. They are fewer than the log's if that is very long.</summary>
    private ProcessLog Log => compact.Log.Log;

    private bool HasManyMoves => StepClaim.Moves(Log, compact.MainInput) >= ManyMoves;

    /// <summary>By how much a large model is worse than the compact one.</summary>
    public double Margin(LiftingSpec lifting, ProcessModel model)
    {
        var run = ProcessFreeRun.Of(lifting, model, Log);
        int terms = model.Polynomials[output].Terms.Count + model.Window.Drivers
            + (CurveFit.Coefficients * model.Window.Signals.Count(signal => signal.Curve is not null) / model.Window.Outputs);
        if (run.Restarts > 0)
        {
            return MarginOfUnstable(lifting, model, terms);
        }

        // A load can stand in for much of a plant's curvature, so the errors count a little as they are, too. A load has about one
        // new value in each response time, and a large model's terms can fit those few.
        ResponsePath main = compact.Paths[compact.MainInput];
        double weight = Math.Min(BareWeight, compact.Log.RowsPerBlock / (main.DeadTime + main.Slowest));
        (double ofLarge, double ofCompact) =
            (Bare(Errors(run.Outputs[output]), Load(StartKind.Settling)), Bare(compact.Unexplained(), compact.Hypothesis));
        double margin = Math.Min(Score(run.Outputs[output], terms), OwnScore(model)) - compact.Score + (weight * (ofLarge - ofCompact));

        // With a quiet sensor and smooth moves, a compact fit can put all of a curved plant's response down to the load. But no load
        // follows so many moves, so a model that explains the output from them has the first claim on it.
        double Left(double bare) => Math.Exp((bare - Bare(compact.Target.Readings, Load(StartKind.Rest))) / (2 * compact.Log.Blocks));
        bool hasClaim = HasManyMoves && Left(ofCompact) > AllLoad && Left(ofLarge) < SmallLoad;
        return hasClaim ? Math.Min(margin, -AboutAsGood) : margin;
    }

    /// <summary>A large model whitens its errors itself, and may do so better than a load can. That shows only row by row.</summary>
    /// <remarks>
    /// Its errors were held out, so it pays no more for its terms than the compact one does. It is not asked after a few moves, since it
    /// then predicts well from the readings alone.
    /// </remarks>
    private double OwnScore(ProcessModel model)
    {
        double error = model.ScaledErrors().ElementAt(output), floor = ProcessThresholds.GoodSensorNoise;
        double deviance = compact.Log.Blocks * Math.Log((error * error) + (floor * floor));
        return compact.Log.RowsPerBlock == 1 && HasManyMoves
            ? deviance + (compact.Score - compact.Deviance)
            : double.PositiveInfinity;
    }

    /// <summary>An unstable plant has no free run. It is judged by what it predicts of each block from the readings before.</summary>
    /// <remarks>Its window starts as if at rest, so the rows in which it forgets that count only if the experiment is in them.</remarks>
    private double MarginOfUnstable(LiftingSpec lifting, ProcessModel model, int terms)
    {
        double[] run = ProcessFreeRun.InStretches(lifting, model, Log, compact.Log.RowsPerBlock).Outputs[output];
        int[] fitted = ProcessFit.Rows(Log, model.Window, int.MaxValue);
        if (2 * Log.Travel(compact.MainInput, fitted) < Log.Travel(compact.MainInput, Enumerable.Range(0, Log.Rows - 1)))
        {
            return Score(run, terms) - compact.Score;
        }

        double[] excused = [.. Log.Columns[model.Window.Drivers + output]];
        Array.ForEach(fitted, row => excused[row + 1] = run[row + 1]);
        (int, int) first = (0, fitted[0] / compact.Log.RowsPerBlock);
        return Score(excused, terms, first) - new Estimate(compact.Target with { HeldOut = first }, compact.Hypothesis, compact).Score;
    }

    /// <summary>That of an output at every row, in the user's units, for which so many terms were fitted.</summary>
    private double Score(double[] run, int terms, (int First, int End) heldOut = default)
    {
        var target = new FitTarget(compact.Log, Errors(run), heldOut);
        double best = ((StartKind[])[StartKind.Rest, StartKind.Settling]).Min(start => new Estimate(target, Load(start)).Refined().Score);
        return best + (terms * Math.Log(compact.Log.Blocks));
    }

    private double[] Errors(double[] run)
    {
        double[] errors = [.. compact.Target.Readings];
        VectorOps.AddScaled(-1, compact.Log.Means(output, run), errors);
        return errors;
    }

    private Hypothesis Load(StartKind start) => compact.Hypothesis with
    {
        Paths = [.. compact.Hypothesis.Paths.Select(_ => PathGuess.None)],
        Start = start,
        OtherLag = compact.Hypothesis.LoadLag(compact.Log.Window.Inputs),
    };

    /// <summary>The deviance of errors with no load taken out.</summary>
    private double Bare(double[] errors, Hypothesis start)
    {
        double square = VectorOps.SquaredNorm(new Whitener(compact.Log, start with { Corner = 0 }).Apply(errors)) / errors.Length;
        return errors.Length * ProcessTrials.ScoreOf(square);
    }
}
