using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What a tracking controller keeps between samples. All zeros is a controller that has seen nothing.</summary>
internal sealed class TrackingState
{
    private readonly Value[] _registers, _changes;
    private readonly ReadingState[] _readings;

    public TrackingState(LiftingDeclaration lifting, TrackingLaw law)
    {
        (ProcessWindow window, SignalNames names) = (law.Window, new(lifting.System.Signals));
        Signals = [.. lifting.Drivers, .. lifting.Outputs];
        (_registers, _changes, Labels) = (new Value[window.Registers], new Value[window.Registers], window.Names(Signals));
        for (int signal = 0; signal < Signals.Count; signal++)
        {
            (string stem, int length) = (names.Stem(Signals[signal]), window.Signals[signal].DeadTime);
            (Variable line, Variable moves) =
                (Kept($"{stem}_line") with { Length = length }, Kept($"{stem}_moves") with { Length = length });
            int[] registers = window.RegistersOf(signal);
            for (int i = 0; i < registers.Length; i++)
            {
                string name = i < window.Delay ? $"{stem}_{i + 1}" : i == window.Delay ? $"{stem}_lagged" : $"{stem}_now";
                (_registers[registers[i]], _changes[registers[i]]) = i < window.Delay || length == 0
                    ? (Kept(name), Kept($"{name}_change"))
                    : (line[i - window.Delay], moves[i - window.Delay]);
            }
        }

        _readings = [.. Signals.Select(signal => new ReadingState(names.Stem(signal)))];
        Held = [.. lifting.Inputs.Select(input => Kept($"{names.Stem(input)}_held"))];
        Followed = [.. law.Tracked.Select(tracked => Kept($"{names.Stem(lifting.Outputs[tracked.Output])}_followed"))];
    }

    /// <summary>The inputs, the disturbances, then the outputs.</summary>
    public IReadOnlyList<SignalDeclaration> Signals { get; }

    /// <summary>Of each register, in the user's names.</summary>
    public IReadOnlyList<string> Labels { get; }

    public Variable[] Held { get; }

    public Variable[] Followed { get; }

    public Variable IsStarted { get; } = Flag("isStarted");

    public Variable IsAutomatic { get; } = Flag("isAutomatic");

    public Variable IsManual { get; } = Flag("isManual");

    public Variable IsEasing { get; } = Flag("isEasing");

    public Variable IsSound { get; } = Flag("isSound");

    public Variable SoundFor { get; } = Kept("soundFor") with { Sort = Sort.Whole };

    public Variable Unsettled { get; } = Kept("unsettled") with { Sort = Sort.Whole };

    public Variable IsCovered { get; } = Flag("isCovered");

    public Variable IsLost { get; } = Flag("isLost");

    public Variable IsAtLimit { get; } = Flag("isAtLimit");

    public Variable IsOutOfRange { get; } = Flag("isOutOfRange");

    public Variable IsSafe { get; } = Flag("isSafe");

    public IReadOnlyList<StateGroup> Groups =>
    [
        new("Each signal's window, and the samples that wait out its dead time, in the window's units.", Variables(_registers)),
        new("The latest change of each of those.", Variables(_changes)),
        new("The inputs that were applied last, in the user's units.", Held),
        new("The set points, as far as the limits have let the inputs follow them.", Followed),
        new(
            "Of each reading: its sample, its latest valid value, how many in a row were lost, and whether there has been a good one.",
            [.. _readings.Skip(Held.Length).SelectMany(kept => new[] { kept.Last, kept.Raw, kept.Missed, kept.IsSeen })]),
        new(
            "Whether there has been a sample, whether the law made the last or did not, and whether a handover is under way.",
            IsStarted, IsAutomatic, IsManual, IsEasing),
        new("Whether the window took in nothing but real readings, and for how many samples it has.", IsSound, SoundFor),
        .. Signals.Any(signal => signal.Safe is not null) ? Array.Empty<StateGroup>()
            : [new("For how many more samples the model must lead the inputs before they may hold.", Unsettled)],
        new("Whether the proof covered the last sample, and the status's flags.", IsCovered, IsLost, IsAtLimit, IsOutOfRange, IsSafe),
    ];

    public ReadingState Reading(int signal) => _readings[signal];

    public Value Register(int index) => _registers[index];

    public Value Change(int index) => _changes[index];

    private static Variable Kept(string name) => new(name, Place: Place.State);

    private static Variable Flag(string name) => new(name, Sort.Truth, Place: Place.State);

    private static Variable[] Variables(Value[] values) =>
        [.. values.Select(value => value as Variable ?? ((Element)value).Array).Distinct()];
}
