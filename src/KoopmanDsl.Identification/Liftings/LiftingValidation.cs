using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Design.KoopmanException;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Refuses a lifting that is malformed or too large, before anything is allocated for it.</summary>
internal static class LiftingValidation
{
    public static void Validate(this LiftingSpec lifting)
    {
        Require(lifting.Outputs.Count > 0, "A lifting needs at least one output.");
        Require(lifting.Delay >= 1, Invariant($"Delay is {lifting.Delay}. It must be 1 or more."));
        Require(lifting.Degree >= 1, Invariant($"Degree is {lifting.Degree}. It must be 1 or more."));
        Require(lifting.Ridge >= 0 && double.IsFinite(lifting.Ridge), Invariant($"Ridge is {lifting.Ridge}. It must be 0 or more."));
        Require(lifting.Terms >= 0, Invariant($"Terms is {lifting.Terms}. It must be 1 or more, or 0 to keep all."));
        Require(lifting.Horizon >= 1, Invariant($"Horizon is {lifting.Horizon}. It must be 1 or more."));
        Require(lifting is { RadialBases: >= 0, FourierFeatures: >= 0 }, "RadialBases and FourierFeatures must be 0 or more.");
        Require(
            FeatureDeclaration.IsWidth(lifting.FeatureWidth),
            Invariant($"FeatureWidth is {lifting.FeatureWidth}. It must be {FeatureDeclaration.WidthRequirement}."));
        Require(Enum.IsDefined(lifting.Model) && Enum.IsDefined(lifting.Coordinates), "Model and Coordinates must be named values.");
        Limit(lifting.Inputs.Count, Limits.Signals, "The number of inputs", "Use fewer.");
        Limit(lifting.Outputs.Count, Limits.Signals, "The number of outputs", "Use fewer.");
        Limit(lifting.Delay, Limits.Delay, "Delay", "Lower it, or sample more slowly.");
        Limit(lifting.Degree, Limits.Degree, "Degree", "Lower it.");
        Limit(lifting.Horizon, Limits.Horizon, "Horizon", "Lower it.");
        string cure = lifting.Features().Argument is null ? "Lower the delay or the degree." : "Lower the degree, or use fewer features.";
        Limit(lifting.DictionarySize(), Limits.Size, "The lifted size", cure);
        Limit(lifting.RegressorCount(), Limits.Regressors, "The number of regressors", cure);
        Limit(lifting.RefinedCount(), Limits.Refined, "The number of coefficients that Horizon refines", "Keep fewer with Terms.");

        HashSet<string> names = [];
        foreach (Signal signal in lifting.Inputs.Concat(lifting.Outputs))
        {
            Require(names.Add(signal.Name), $"Two signals are named '{signal.Name}'. Give each its own name.");
            Require(
                signal.Min < signal.Max && double.IsFinite(signal.Max - signal.Min),
                Invariant($"The range of '{signal.Name}' is {signal.Min} to {signal.Max}. Give a finite minimum below a finite maximum."));
            Require(
                signal.Nominal >= signal.Min && signal.Nominal <= signal.Max,
                Invariant($"The nominal of '{signal.Name}', {signal.Nominal}, is outside {signal.Min} to {signal.Max}. Move it inside."));
        }
    }

    /// <exception cref="KoopmanException">The data have other numbers of signals than the lifting.</exception>
    public static void RequireSignals(this DataSet data, int drivers, int outputs) => Require(
        data.InputCount == drivers && data.OutputCount == outputs,
        $"The data have {data.InputCount} inputs and {data.OutputCount} outputs, but the lifting has {drivers} and {outputs}, "
        + "counting disturbances as inputs. Make them agree.");

    /// <summary>For a design or a process model, neither of which can use them.</summary>
    public static void RequireNoFeatures(this LiftingSpec lifting) =>
        Require(lifting.Features().Refusal is null, lifting.Features().Refusal ?? "");

    /// <summary>Checks the arguments of its signals that a controller acts on.</summary>
    public static void ValidateOptions(this LiftingSpec lifting)
    {
        string[] ofInputs = [nameof(Signal.Safe), nameof(Signal.Rate), nameof(Signal.Prefer)];
        string[] ofOutputs = [nameof(Signal.Period), nameof(Signal.KeepAbove), nameof(Signal.KeepBelow)];
        ValidateOptions(lifting.Inputs, "an input", [.. ofOutputs, nameof(Signal.ValidMin), nameof(Signal.ValidMax)]);
        ValidateOptions(lifting.Disturbances, "a disturbance", [.. ofInputs, .. ofOutputs]);
        ValidateOptions(lifting.Outputs, "an output", ofInputs);
    }

    /// <summary>N. A double, so that it cannot overflow.</summary>
    public static double DictionarySize(this LiftingSpec lifting) =>
        Monomial.Count(lifting.Layout().Size, lifting.Degree) - 1 + lifting.Observables.Count
        + lifting.RadialBases + lifting.FourierFeatures;

    /// <summary>N + m, and mN more for a bilinear model.</summary>
    public static double RegressorCount(this LiftingSpec lifting) =>
        (lifting.DictionarySize() * (lifting.Model == SurrogateModel.Bilinear ? 1 + lifting.Inputs.Count : 1)) + lifting.Inputs.Count;

    /// <summary>The regressors that the predictor keeps for each output.</summary>
    public static double TermCount(this LiftingSpec lifting) =>
        lifting.Terms > 0 ? Math.Min(lifting.Terms, lifting.RegressorCount()) : lifting.RegressorCount();

    public static double RefinedCount(this LiftingSpec lifting) => lifting.Horizon > 1 ? lifting.TermCount() * lifting.Outputs.Count : 0;

    private static void ValidateOptions(IEnumerable<Signal> signals, string role, params string[] meaningless)
    {
        foreach (SignalDeclaration signal in signals.Select(Specifications.ToDeclaration))
        {
            string? misplaced = signal.Options.Select(option => option.Name).FirstOrDefault(meaningless.Contains);
            Require(misplaced is null, $"'{signal.Name}' is {role}, which has no {misplaced}. Remove it.");
            Require(signal.Mistake() is null, signal.Mistake()?.Message ?? "");
        }
    }

    private static void Limit(double value, int limit, string subject, string cure)
    {
        if (value > limit)
        {
            throw new KoopmanException(Fault.TooLarge, Invariant($"{subject} is {value:G10}, and the limit is {limit}. {cure}"));
        }
    }
}
