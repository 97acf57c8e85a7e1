using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Data that a finished model is run on.</summary>
internal sealed record TestData(DataSet Data, int Warmup, int? RunLength)
{
    public FreeRunError Run(Surrogate model, CancellationToken cancellation)
    {
        FreeRunError error = FreeRunError.Of(model.NewPredictor(), Data, Warmup, RunLength, cancellation);
        int needed = Math.Max(Warmup, model.Lifting.Layout().OutputDelay) + 1;
        return error.Steps > 0
            ? error
            : throw new CommandException($"The test needs an episode of at least {needed} rows. Give more rows, or a shorter warm-up.");
    }
}
