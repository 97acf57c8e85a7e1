using System.CommandLine;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The flags with which <c>tune</c> declares rates, preferences, and limits on outputs.</summary>
internal sealed class LimitFlags
{
    private readonly Option<string> _rate = Flags.Text("--rate", "a=2", "The fastest change of an input, in its unit a second.");
    private readonly Option<string> _prefer = Flags.Text("--prefer", "a=0", "Where a spare input should rest, as far as set points allow.");
    private readonly Option<string> _keep =
        Flags.Text("--keep", "c=35:65", "Limits on an output, kept even at the cost of a set point. An end may be left out.");

    public LimitFlags(Command command) => command.AddAll(_rate, _prefer, _keep);

    /// <summary>Gives a signal, by its number, what the flags say of it.</summary>
    public Func<Signal, int, Signal> Read(ParseResult arguments, LoggedSignals signals)
    {
        Dictionary<int, double> rates = signals.Assign(arguments.Values(_rate), _rate, signals.Inputs);
        Dictionary<int, double> rests = signals.Assign(arguments.Values(_prefer), _prefer, signals.Inputs);
        Dictionary<int, (double? Min, double? Max)> kept = signals.Assign(arguments.Bounds(_keep), _keep, signals.Outputs);
        return (signal, i) => signal with
        {
            Rate = rates.TryGetValue(i, out double rate) ? rate : null,
            Prefer = rests.TryGetValue(i, out double rest) ? rest : null,
            KeepAbove = kept.GetValueOrDefault(i).Min,
            KeepBelow = kept.GetValueOrDefault(i).Max,
        };
    }
}
