using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Simulation.Equations;
using MathNet.Numerics;

namespace KoopmanDsl.Cli.Build;

/// <summary>Tests against the declared equations whether a window determines the state.</summary>
internal static class DelayCheck
{
    public static StoredWarning[] Warnings(LiftingDeclaration lifting)
    {
        if (lifting.IsState || lifting.ProcessFeature is not null
            || lifting.System.Measurement is null || (lifting.System.Derivative ?? lifting.System.Transition) is null)
        {
            return [];
        }

        string? message = SufficientDelay(lifting) switch
        {
            null => "No Delay lets the outputs determine every state throughout its range, "
                + "so a certificate says nothing about the hidden ones. Measure more of the plant, or narrow the ranges.",
            int delay when delay > lifting.Delay =>
                Invariant($"With Delay = {lifting.Delay} the window does not determine the state, so no model can be exact. ")
                + Invariant($"Set Delay = {delay}, the smallest that does."),
            _ => null,
        };
        return message is null ? [] : [new(Rules.DelayTooShort.Id, message)];
    }

    private static int? SufficientDelay(LiftingDeclaration lifting)
    {
        try
        {
            return new InterpretedPlant(lifting).Observability().SmallestSufficientDelay();
        }
        catch (NonConvergenceException)
        {
            // Equations that blow up within a window say nothing against its length. Simulating them reports the fault.
            return lifting.Delay;
        }
    }
}
