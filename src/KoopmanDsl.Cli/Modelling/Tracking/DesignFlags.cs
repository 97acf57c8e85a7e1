using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The flags with which <c>tune</c> chooses a kind of design, and gives the arguments of its attribute.</summary>
internal sealed class DesignFlags
{
    private readonly Option<bool> _pid = Flags.Switch("--pid", "Design a PID loop for each set point, in place of the full law.");
    private readonly Option<bool> _pi = Flags.Switch("--pi", "Design PI loops.");
    private readonly Option<string> _controlled = Flags.Text("--controlled", "c", "The outputs that get a set point. The default is all.");
    private readonly Option<double?> _peak = Flags.Number("--max-sensitivity", "Lower is slower and more robust. The default is 1.6.");
    private readonly Option<double?> _noise =
        Flags.Number("--input-noise", "How much noise may move an input, of its range. The default is 0.02.");
    private readonly Option<double?> _settling =
        Flags.Number("--settling-time", "Seconds. The default is as fast as the other limits allow.");
    private readonly Option<double?> _timeout =
        Flags.Number("--timeout", "Seconds of lost readings before the inputs go to --safe. The default is the settling time.");

    private readonly Option<int?> _preview = Flags.Count("--preview", 0, "A step also takes the set points of so many samples to come.");

    public DesignFlags(Command command) => command.AddAll(_pid, _pi, _controlled, _peak, _noise, _settling, _timeout, _preview);

    /// <summary>The flags that declare a design again. Those that have their defaults are left out.</summary>
    public static IEnumerable<(string Name, string? Value)> Of(DesignDeclaration design, IReadOnlyList<string> outputs)
    {
        if (design is PidDeclaration pid)
        {
            yield return (pid.NoDerivative ? "--pi" : "--pid", null);
        }

        if (design is TrackingDeclaration { Controlled: var controlled } && controlled.Count < outputs.Count)
        {
            yield return ("--controlled", string.Join(',', controlled.Select(output => outputs[output])));
        }

        Json plain = new TrackingDeclaration(design.Lifting).ToJson();
        foreach ((string name, Json value) in design.ToJson().Members)
        {
            if (value.Content is double number && !number.Equals(plain.Find(name)?.Content))
            {
                yield return (TuneCommandLine.Kebab(name), Invariant($"{number}"));
            }
        }
    }

    public (DesignKind Kind, FlagSource Arguments) Read(ParseResult arguments, LoggedSignals signals)
    {
        string[]? controlled = arguments.GetValue(_controlled) is { } names
            ? [.. Flags.List(names).Select(name => signals.Name(signals.Find(name, _controlled, signals.Outputs)))]
            : null;
        (bool isPid, bool isPi) = (arguments.GetValue(_pid), arguments.GetValue(_pi));
        if (isPid && isPi)
        {
            throw new UsageException("--pid and --pi ask for different loops. Give one of them.");
        }

        return (isPid || isPi ? PidKind.Instance : TrackingKind.Instance, new(new()
        {
            [nameof(PidDeclaration.NoDerivative)] = (_pi, isPi ? true : null),
            ["MaxSensitivity"] = (_peak, arguments.GetValue(_peak)),
            ["InputNoise"] = (_noise, arguments.GetValue(_noise)),
            ["SettlingTime"] = (_settling, arguments.GetValue(_settling)),
            ["Controlled"] = (_controlled, controlled),
            ["Timeout"] = (_timeout, arguments.GetValue(_timeout)),
            ["Preview"] = (_preview, arguments.GetValue(_preview)),
        }));
    }
}
