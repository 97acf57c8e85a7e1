namespace KoopmanDsl.Design.Tests;

/// <summary>What became of one random case.</summary>
/// <param name="Case">The case.</param>
/// <param name="Refusal">Why it got no design, or null.</param>
/// <param name="IsWarned">Whether its design has a warning.</param>
/// <param name="IsBroken">Whether the true loop broke what the certificate promises.</param>
internal sealed record Outcome(RandomCase Case, Fault? Refusal, bool IsWarned = false, bool IsBroken = false)
{
    public bool IsClean => Refusal is null && !IsWarned;

    public override string ToString() =>
        $"{Refusal?.ToString() ?? (IsWarned ? "warned" : "clean")}{(IsBroken ? ", BROKEN" : "")}; {Case}";
}

/// <summary>Designs for random true plants, and judges each design on its plant.</summary>
internal static class Census
{
    public static Outcome OfRegulator(int seed) => OfRegulator(seed, usesPresentReading: false);

    public static Outcome OfPresentReading(int seed) => OfRegulator(seed, usesPresentReading: true);

    public static Outcome OfTracking(int seed) => Of(seed, TrackingJudge.Design, design => design.Warnings, TrackingJudge.Holds);

    private static Outcome OfRegulator(int seed, bool usesPresentReading) =>
        Of(seed, sample => RegulatorJudge.Design(sample, usesPresentReading), design => design.Warnings, RegulatorJudge.Holds);

    private static Outcome Of<T>(
        int seed, Func<RandomCase, T> design, Func<T, IReadOnlyList<Warning>> warnings, Func<RandomCase, T, bool> holds)
    {
        var sample = new RandomCase(seed);
        T controller;
        try
        {
            controller = design(sample);
        }
        catch (KoopmanException refusal)
        {
            return new(sample, refusal.Fault);
        }

        return new(sample, null, warnings(controller).Count > 0, !holds(sample, controller));
    }
}
