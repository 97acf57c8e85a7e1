using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.KoopmanException;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Refuses a tracking design that cannot exist, before any work is spent on it.</summary>
internal static class TrackingValidation
{
    /// <summary>In samples. A loop gains next to nothing from a finer clock, and its proof is still quick.</summary>
    private const double ComfortableDeadTime = 30;

    /// <summary>The numbers of the outputs that get a set point. It needs no data, so it can be called before a fit.</summary>
    /// <exception cref="KoopmanException">The declaration is malformed, or asks for more set points than there are inputs.</exception>
    public static int[] Validate(this TrackingSpec spec, LawForm form = LawForm.Full)
    {
        LiftingSpec lifting = spec.Lifting;
        lifting.ValidateProcess();
        lifting.ValidateOptions();
        Require(
            spec.MaxSensitivity is > 1 and <= 100,
            Invariant($"MaxSensitivity is {spec.MaxSensitivity}. It must be above 1, and 1.2 to 2 is usual."));
        Require(
            spec.InputNoise is > 0 and <= 1,
            Invariant($"InputNoise is {spec.InputNoise}. It is a share of an input's range, above 0 and at most 1."));
        Require(
            spec.SampleTime > 0 && double.IsFinite(spec.SampleTime), Invariant($"SampleTime is {spec.SampleTime}. Give seconds above 0."));
        Require(
            spec.SettlingTime is null or (> 0 and < double.PositiveInfinity),
            Invariant($"SettlingTime is {spec.SettlingTime}. Give seconds above 0."));
        Require(Timeouts.Mistake(spec.Timeout, spec.SampleTime) is null, Timeouts.Mistake(spec.Timeout, spec.SampleTime) ?? "");
        string[] names = [.. lifting.Outputs.Select(output => output.Name)];
        foreach (string name in spec.Controlled ?? [])
        {
            Require(names.Contains(name), $"'{name}' is to be controlled, but is no output. The outputs are {string.Join(", ", names)}.");
        }

        int[] tracked = [.. Enumerable.Range(0, names.Length).Where(output => spec.Controlled?.Contains(names[output]) ?? true)];
        Require(tracked.Length > 0, "No output is controlled. Name at least one.");
        Require(tracked.Length <= lifting.Inputs.Count, TrackingDeclaration.Shortage(tracked.Length, lifting.Inputs.Count) ?? "");
        LiftingDeclaration declared = lifting.ToDeclaration();
        string? mistake = form == LawForm.Full
            ? TrackingDeclaration.LayerMistake(declared, tracked.Length, spec.Preview)?.Message
            : DesignKind.Unhonoured(declared.System.Signals, PidKind.Instance.Description, PidKind.Instance.Honoured);
        Require(mistake is null, mistake ?? "");
        RequireRoom(lifting, tracked.Length);
        return tracked;
    }

    /// <summary>Whether any signal has a rate, a preference or a limit.</summary>
    public static bool NeedsPlan(this TrackingSpec spec) => TrackingDeclaration.NeedsPlan(spec.Lifting.ToDeclaration());

    /// <exception cref="KoopmanException">The window is too large, or the log does not show how a signal of the loop answers.</exception>
    public static void RequireUsable(LiftingSpec lifting, ProcessModel model, ProcessLog log, int[] tracked)
    {
        (ProcessWindow window, Signal[] signals) = (model.Window, [.. lifting.Drivers(), .. lifting.Outputs]);
        RequireRoom(signals, model, tracked.Length);

        if (model.Compact?.Select(response => response.DoubtfulInput).FirstOrDefault(input => input is not null) is { } doubtful)
        {
            throw new KoopmanException(Fault.RankDeficient, AskForBefore(signals[doubtful]));
        }

        foreach (int i in Enumerable.Range(0, window.Inputs).Concat(tracked.Select(output => window.Drivers + output)))
        {
            if (log.Columns[i].Min() == log.Columns[i].Max())
            {
                throw new KoopmanException(
                    Fault.RankDeficient,
                    $"'{signals[i].Name}' never moves in the data, so they cannot show how the plant answers. "
                    + (i < window.Inputs ? "A step just before the first row is enough. " + SayBefore(signals[i]) + " Or record" : "Record")
                    + " it while every input takes steps.");
            }
        }
    }

    public static string AskForBefore(Signal input) =>
        $"The log does not begin at rest, and the gain of '{input.Name}' depends on what came before it. "
        + SayBefore(input) + " Or record again, beginning while the plant rests.";

    /// <summary>What is written may be too much already, whatever the search adds to it.</summary>
    private static void RequireRoom(LiftingSpec lifting, int tracked)
    {
        Signal[] signals = [.. lifting.Drivers(), .. lifting.Outputs];
        int delay = lifting.Automatic && !lifting.IsDelayFixed ? 1 : lifting.Delay;
        WindowSignal[] least = [.. signals.Select(signal => new WindowSignal(0, 1, signal.DeadTime ?? 0))];
        ProcessWindow window = new(lifting.Inputs.Count, lifting.Disturbances.Count, delay, 0, [.. least]);
        RequireRoom(signals, new(window, ProcessDictionary.Linear, [], []), tracked);
    }

    private static void RequireRoom(Signal[] signals, ProcessModel model, int tracked)
    {
        if (model.Window.Registers + tracked > TrackingLaw.MostStates || model.Window.Delay > TrackingLaw.LongestDelay)
        {
            throw new KoopmanException(Fault.TooLarge, Oversize(signals, model, tracked));
        }
    }

    private static string SayBefore(Signal input) =>
        $"Give the value that it had until then with Before, which for the tool is --before {input.Name}=VALUE.";

    private static string Oversize(Signal[] signals, ProcessModel model, int tracked)
    {
        // A window's delay line has a limit of its own, so a compact model's dead time may be longer still.
        ProcessWindow window = model.Window;
        (int longest, WindowSignal slowest) = window.Signals.Index().MaxBy(signal => signal.Item.DeadTime);
        int deadTime = slowest.DeadTime == ProcessWindow.LongestDeadTime && model.Compact is { } compact
            ? Math.Max((int)compact.Max(response => response.Best[longest].DeadTime), slowest.DeadTime)
            : slowest.DeadTime;
        int waiting = window.Signals.Sum(signal => signal.DeadTime) - slowest.DeadTime + deadTime;
        int every = (int)Math.Ceiling(waiting / ComfortableDeadTime);
        return window.Delay > TrackingLaw.LongestDelay
            ? Invariant($"Delay is {window.Delay}, and a controller's can be {TrackingLaw.LongestDelay} at most. Lower it, and raise Pole.")
            : waiting > window.Size
            ? Invariant($"The dead time of '{signals[longest].Name}' is {deadTime} samples, which is too long for the law: ")
                + Invariant($"it holds one value for each, and {TrackingLaw.MostStates} at most. ")
                + Invariant($"Such a plant needs no quick loop, so keep one sample in {every} with Every, ")
                + Invariant($"which for the tool is --every {every}.")
            : Invariant($"The controller would hold {window.Registers + tracked} values for its {signals.Length} signals, ")
                + Invariant($"and the limit is {TrackingLaw.MostStates}. Leave out the signals that matter least.");
    }
}
