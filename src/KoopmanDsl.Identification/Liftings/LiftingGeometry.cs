using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>The window that a <see cref="LiftingSpec"/> describes.</summary>
internal static class LiftingGeometry
{
    public static WindowLayout Layout(this LiftingSpec lifting) => new(
        lifting.Inputs.Count, lifting.Outputs.Count, lifting.Delay, lifting.Coordinates == Coordinates.State, lifting.UsesPresentReading);

    /// <summary>The lifting with a window that ends at the present reading. That of a measured state does already.</summary>
    public static LiftingSpec WithPresentReading(this LiftingSpec lifting) =>
        lifting with { UsesPresentReading = lifting.Coordinates != Coordinates.State };

    public static FeatureDeclaration Features(this LiftingSpec lifting) => lifting is { RadialBases: 0, FourierFeatures: 0 }
        ? FeatureDeclaration.None
        : new(lifting.RadialBases, lifting.FourierFeatures, lifting.FeatureWidth);

    /// <summary>The signal in each entry of the window.</summary>
    public static Signal[] WindowSignals(this LiftingSpec lifting)
    {
        WindowLayout layout = lifting.Layout();
        return [.. Enumerable.Range(0, layout.Size).Select(layout.Entry)
            .Select(e => (e.IsInput ? lifting.Inputs : lifting.Outputs)[e.Signal])];
    }

    public static IReadOnlyList<string> WindowNames(this LiftingSpec lifting) =>
        lifting.Layout().Names([.. lifting.Inputs.Select(s => s.Name)], [.. lifting.Outputs.Select(s => s.Name)]);

    /// <summary>Moves a window on by one sample, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shift(this WindowLayout layout, Span<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        if (layout.InputDelay > 0)
        {
            window[layout.Inputs..layout.FirstOutput].CopyTo(window);
            input.CopyTo(window[(layout.FirstOutput - layout.Inputs)..]);
        }

        window[(layout.FirstOutput + layout.Outputs)..layout.Size].CopyTo(window[layout.FirstOutput..]);
        output.CopyTo(window[layout.NewestOutput..]);
    }
}
