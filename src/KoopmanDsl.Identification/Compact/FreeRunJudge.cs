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

    /// <summary>By how much a large model is worse than the compact one.</summary>
    public double Margin(LiftingSpec lifting, ProcessModel model)
    {
        var run = ProcessFreeRun.Of(lifting, model, Log);
        int terms = model.Polynomials[output].Terms.Count + model.Window.Drivers
            + (CurveFit.Coefficients * model.Window.Signals.Count(signal => signal.Curve is not null) / model.Window.Outputs);
        if (run.Restarts > 0)
        {
            // An unstable plant has no free run. Its model is judged by what it predicts of each block from the readings before.
            return Score(ProcessFreeRun.InStretches(lifting, model, Log, compact.Log.RowsPerBlock).Outputs[output], terms) - compact.Score;
        }

        // A load can stand in for much of a plant's curvature, so the errors count a little as they are, too.
        double bare = Bare(Errors(run.Outputs[output]), Load(StartKind.Settling)) - Bare(compact.Unexplained(), compact.Hypothesis);
        return Score(run.Outputs[output], terms) - compact.Score + (BareWeight * bare);
    }

    /// <param name="run">The output at every row of <see cref="Log"/>, in the user's units.</param>
    /// <param name="terms">The numbers that were fitted to make it.</param>
    private double Score(double[] run, int terms) => (terms * Math.Log(compact.Log.Blocks))
        + ((StartKind[])[StartKind.Rest, StartKind.Settling])
            .Min(start => new Estimate(new(compact.Log, Errors(run)), Load(start)).Refined().Score);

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
