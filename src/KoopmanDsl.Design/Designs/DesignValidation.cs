namespace KoopmanDsl.Design.Designs;

/// <summary>Refuses a design that is malformed, before any data are read.</summary>
internal static class DesignValidation
{
    /// <summary>Far beyond any program that fits.</summary>
    private const int LargestAlpha = 16;

    public static void Check(LiftingSpec lifting)
    {
        _ = new Observables(lifting);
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
        Require(Enum.IsDefined(spec.Method), "Method must be DesignMethod.Structured or DesignMethod.Lifted.");
        Require(spec.DecayRate is null or (> 0 and < 1), "DecayRate must lie between 0 and 1, or be left unset.");
        Require(
            spec.Alpha is >= 1 and <= LargestAlpha && spec.Beta >= 0 && spec.Beta <= spec.Alpha,
            $"Alpha must be from 1 to {LargestAlpha}, and Beta from 0 to Alpha.");
        Require(
            spec is { StateBound: >= 0 and < 1e100, InputBound: >= 0 and < 1e100 },
            "StateBound and InputBound must be finite, and 0 or more.");
        Require(spec.Radius is null or (> 1e-100 and < 1e100), "Radius must be finite and above 0, or be left unset.");
        int size = (int)spec.Lifting.LiftedSize();
        Require(
            spec.Denominator?.All(term =>
                double.IsFinite(term.Coefficient)
                && term.Factors.Count <= 2 * spec.Alpha
                && term.Factors.All(f => f >= 0 && f < size)) ?? true,
            $"The denominator must be a polynomial of degree at most 2·Alpha in the {size} entries of Ψ, with finite coefficients.");
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new KoopmanException(Fault.InvalidArgument, message);
        }
    }
}
