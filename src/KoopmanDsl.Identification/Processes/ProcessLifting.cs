using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.KoopmanException;

namespace KoopmanDsl.Identification.Processes;

/// <summary>What a <see cref="LiftingSpec"/> says of a process model.</summary>
internal static class ProcessLifting
{
    public static IEnumerable<Signal> Drivers(this LiftingSpec lifting) => lifting.Inputs.Concat(lifting.Disturbances);

    /// <exception cref="KoopmanException">The lifting asks for something that only a process model has.</exception>
    public static void RequirePlain(this LiftingSpec lifting, string user)
    {
        string? feature = lifting.ToDeclaration().ProcessFeature;
        Require(feature is null, $"{user} cannot use a lifting with {feature}. Use ControllerDesign.Tune, or a lifting without it.");
    }

    /// <summary>The model's window and terms, as a clause.</summary>
    public static string Describe(this ProcessModel model, LiftingSpec lifting)
    {
        (ProcessWindow window, Signal[] signals) = (model.Window, [.. lifting.Drivers(), .. lifting.Outputs]);
        IEnumerable<string> parts = window.Signals.SelectMany(IEnumerable<string> (signal, i) =>
        [
            .. signal.DeadTime > 0
                ? [Invariant($", a dead time of {signal.DeadTime} samples in {signals[i].Name}")]
                : Array.Empty<string>(),
            .. signal.Curve is null ? [] : new[] { $", a learned curve of {signals[i].Name}" },
        ]);
        string origin = model.Compact is null ? "" : "a compact model of lags and dead times, held in ";
        int degree = model.Polynomials.Max(polynomial => polynomial.Degree);
        return Invariant($"{origin}a window of {window.Delay} {(window.Delay == 1 ? "entry" : "entries")} for each signal, ")
                + Invariant($"with the pole {window.Pole:G4}{string.Concat(parts)}, and ")
            + (degree > 1 ? Invariant($"terms up to degree {degree}") : "linear terms");
    }

    /// <summary>A measured state is its own window, of one sample.</summary>
    public static int WindowDelay(this LiftingSpec lifting) => lifting.Coordinates == Coordinates.State ? 1 : lifting.Delay;

    /// <summary>A custom observable is written for a window of one length.</summary>
    public static bool FixesDelay(this LiftingSpec lifting) => !lifting.Automatic || lifting.IsDelayFixed || lifting.Observables.Count > 0;

    /// <summary>The observables as functions of a process model's window, which holds the inputs even beside a measured state.</summary>
    public static LiftingSpec ForProcess(this LiftingSpec lifting)
    {
        int drivers = lifting.Drivers().Count();
        return lifting.Coordinates != Coordinates.State || lifting.Observables.Count == 0 ? lifting : lifting with
        {
            Coordinates = default,
            Delay = 1,
            Observables =
                [.. lifting.Observables.Select(custom => custom with { Evaluate = window => custom.Evaluate(window[drivers..]) })],
        };
    }

    /// <exception cref="KoopmanException">The lifting is malformed or too large.</exception>
    public static void ValidateProcess(this LiftingSpec lifting)
    {
        lifting.RequireNoFeatures();
        (lifting with
        {
            Inputs = [.. lifting.Drivers()],
            Delay = lifting.FixesDelay() ? lifting.Delay : 1,
            Degree = lifting.Automatic ? Math.Min(lifting.Degree, 1) : lifting.Degree,
            Model = SurrogateModel.Linear,
            Horizon = Math.Min(lifting.Horizon, 1),
        }).Validate();
        Require(lifting.Pole is null or (>= 0 and < 1), Invariant($"Pole is {lifting.Pole}. It must be at least 0 and below 1."));
        Require(lifting.Degree <= Limits.Degree, Invariant($"Degree is {lifting.Degree}. It must be {Limits.Degree} or less."));
        foreach (Signal signal in lifting.Drivers())
        {
            Require(
                signal.DeadTime is null or (>= 0 and <= ProcessWindow.LongestDeadTime),
                Invariant($"The dead time of '{signal.Name}' is {signal.DeadTime}. Give 0 to {ProcessWindow.LongestDeadTime} samples."));
        }

        foreach (Signal signal in lifting.Outputs)
        {
            Require(signal.DeadTime is null or 0, $"The output '{signal.Name}' has a dead time. Give it to the inputs instead.");
        }
    }

    /// <summary>The samples after which a wrong start has all but left a window.</summary>
    public static int Memory(this ProcessWindow window) =>
        window.Pole > 0 ? (int)Math.Min((6 + (1.5 * window.Delay)) / -Math.Log(window.Pole), 1e6) : 0;

    public static void RequireRows(int rows, int terms)
    {
        int needed = Math.Max(2 * terms, 4 * ProcessRegression.Folds);
        if (rows < needed)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"The data hold {rows} usable windows, and a model of {terms} terms needs {needed} or more. ")
                + "Record more, in longer episodes, or lower the delay, the degree or a dead time.");
        }
    }
}
