using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What the flags of <c>tune</c> ask for. What is not given is null.</summary>
/// <param name="Training">The logs. Their input columns end with the disturbances.</param>
/// <param name="Disturbances">How many those are.</param>
/// <param name="Limits">By the name of a column or of its signal.</param>
internal sealed record TuneRequest(TrainingData Training, int Disturbances, IReadOnlyList<Signal> Limits)
{
    public IReadOnlyList<string>? Controlled { get; init; }

    public double? MaxSensitivity { get; init; }

    public double? InputNoise { get; init; }

    public double? SettlingTime { get; init; }

    private int Inputs => Training.Data.InputCount - Disturbances;

    private Signal[] Outline => field ??= [.. Training.Outline().Inputs, .. Training.Outline().Outputs];

    /// <summary>Refuses a mistake before any log is read.</summary>
    public void Validate()
    {
        if (Inputs == 0)
        {
            throw new UsageException("A controller needs an input to act through. Name its column with --inputs.");
        }

        if (Limits.Select(limit => Find(limit.Name, "--limits", 0)).Distinct().Count() < Limits.Count)
        {
            throw new UsageException("--limits names a signal twice.");
        }

        TrackingDeclaration design = Declare(Outline, Training.Log.Options.SampleTime);
        string? shortage = TrackingDeclaration.Shortage(design.Controlled.Count, Inputs);
        _ = shortage is null ? Flags.AsUsage(() => TrackingDesigner.SpecOf(design).Validate()) : throw new CommandException(shortage);
    }

    /// <summary>Reads the logs, and gives what a project would declare for them.</summary>
    public TrackingDeclaration Declare(Invocation invocation)
    {
        LiftingSpec measured = Training.Measure(invocation);
        Signal[] signals = [.. measured.Inputs.Concat(measured.Outputs).Select(Bounded)];
        foreach (Signal input in signals.Take(Inputs).Where((_, i) => Given(i) is null))
        {
            invocation.Error.WriteLine(FormattableString.Invariant(
                $"'{input.Name}' is kept to its range in the log, {input.Min} to {input.Max}. Give its true limits with --limits."));
        }

        return Declare(signals, Training.SampleTime);
    }

    private Signal? Given(int signal) => Limits.FirstOrDefault(limit => Find(limit.Name, "--limits", 0) == signal);

    private Signal Bounded(Signal measured, int signal)
    {
        // An input's range is never rounded outwards: nothing says that the plant can take more than it was given.
        double? nominal = Training.GivenNominal[signal];
        Signal rounded = measured.Rounded(isNominalFixed: nominal is not null),
            range = Given(signal) ?? (signal < Inputs ? measured : rounded);
        return nominal < range.Min || nominal > range.Max
            ? throw new UsageException($"The nominal of '{measured.Name}' is outside its limits. Move it inside.")
            : rounded with { Min = range.Min, Max = range.Max, Nominal = Math.Clamp(rounded.Nominal, range.Min, range.Max) };
    }

    private int Find(string name, string flag, int first)
    {
        int[] candidates = [.. Enumerable.Range(first, Outline.Length - first)];
        bool Is(int signal, StringComparison how) => name.Equals(Training.Columns[signal], how) || name.Equals(Outline[signal].Name, how);
        return candidates.Where(signal => Is(signal, StringComparison.Ordinal))
            .Concat(candidates.Where(signal => Is(signal, StringComparison.OrdinalIgnoreCase)))
            .Select(signal => (int?)signal).FirstOrDefault()
            ?? throw new UsageException($"{flag} names '{name}', which is not one of {string.Join(", ", Training.Columns.Skip(first))}.");
    }

    private TrackingDeclaration Declare(Signal[] signals, double? sampleTime)
    {
        SignalDeclaration[] declared =
        [
            .. signals.Select((s, i) => new SignalDeclaration(s.Name, s.Min, s.Max, s.Nominal, DeclaredLogs.Column(Training.Columns[i])!)),
        ];
        int drivers = Inputs + Disturbances;
        SystemDeclaration system =
            new(sampleTime, [], [.. declared[..Inputs]], [.. declared[drivers..]]) { Disturbances = [.. declared[Inputs..drivers]] };
        TrackingDeclaration defaults =
            new(new(system, 1, 1, IsLinear: false, IsState: false) { Automatic = (false, false), Logs = [.. Training.Declarations] });
        return defaults with
        {
            MaxSensitivity = MaxSensitivity ?? defaults.MaxSensitivity,
            InputNoise = InputNoise ?? defaults.InputNoise,
            SettlingTime = SettlingTime,
            Controlled = Controlled is null
                ? defaults.Controlled
                : [.. Controlled.Select(name => Find(name, "--controlled", drivers) - drivers).Distinct().Order()],
        };
    }
}
