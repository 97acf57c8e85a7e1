using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Search;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Data that a finished model is run on.</summary>
internal sealed record TestData(DataSet Data, int Warmup, int? RunLength)
{
    public FreeRunError Run(RunnableModel model, CancellationToken cancellation)
    {
        FreeRunError error = model.Run(Data, Warmup, RunLength, trace: null, cancellation);
        int needed = Math.Max(Warmup, model.LeastWarmup) + 1;
        return error.Steps > 0
            ? error
            : throw new CommandException($"The test needs an episode of at least {needed} rows. Give more rows, or a shorter warm-up.");
    }
}
