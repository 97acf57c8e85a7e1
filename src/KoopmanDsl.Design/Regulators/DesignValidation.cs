using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using static KoopmanDsl.Design.KoopmanException;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Refuses a design that is malformed, before any data are read.</summary>
internal static class DesignValidation
{
    public static void Check(LiftingSpec lifting)
    {
        lifting.RequirePlain("A regulator");
        lifting.RequireNoFeatures();
        _ = new Observables(lifting);
        lifting.ValidateOptions();
        string? wish = DesignKind.Unhonoured(lifting.ToDeclaration().System.Signals, "a regulator");
        Require(wish is null, wish ?? "");
        Require(lifting.Inputs.Count > 0, "A controller needs an input to act through. Declare at least one.");
        foreach (Signal signal in lifting.Inputs.Concat(lifting.Outputs))
        {
            Require(
                signal.Room() > 0,
                $"The operating point of '{signal.Name}' is at an end of its range, which leaves no region around it. Widen the range.");
        }
    }

    public static void Check(DesignSpec spec)
    {
        Check(spec.Lifting);
        Require(Enum.IsDefined(spec.Method), $"Method must be {string.Join(" or ", Enum.GetNames<DesignMethod>())}.");
        Require(spec.DecayRate is null or (> 0 and < 1), "DecayRate must lie between 0 and 1, or be left unset.");
        Require(spec.MaxLawDegree is null or >= 1, "MaxLawDegree must be 1 or more, or be left unset.");
        Require(spec.SampleTime > 0 && double.IsFinite(spec.SampleTime), "SampleTime must be seconds above 0.");
        Require(Timeouts.Mistake(spec.Timeout, spec.SampleTime) is null, Timeouts.Mistake(spec.Timeout, spec.SampleTime) ?? "");
    }
}
