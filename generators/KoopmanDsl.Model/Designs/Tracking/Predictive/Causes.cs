using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Where each part begins in the vector from which the plant is predicted. All are in the window's units.</summary>
/// <remarks>The vector opens with the latest changes of the window's entries, and of the samples that wait out a dead time.</remarks>
internal sealed class Causes(TrackingLaw law, int preview)
{
    /// <summary>The register of each of those changes.</summary>
    public int[] Registers { get; } = [.. Enumerable.Range(0, law.Window.Size), .. Waiting(law.Window)];

    /// <summary>Each output's distance above its set point, and then each spare input's from where it is preferred.</summary>
    public int Errors => Registers.Length;

    /// <summary>By how much each output missed its prediction. Part of that is noise, and will be taken back.</summary>
    public int Misses => Errors + law.Tracked.Count + law.Spare.Count;

    /// <summary>The move that the law asks of each input now.</summary>
    public int Moves => Misses + law.Window.Outputs;

    /// <summary>The level of each input, and then of each output.</summary>
    public int Levels => Moves + law.Window.Inputs;

    /// <summary>The first set point's change in each sample to come, and then the next one's.</summary>
    public int Coming => Levels + law.Window.Inputs + law.Window.Outputs;

    public int Count => Coming + (law.Tracked.Count * preview);

    /// <summary>The registers of the dead times. Those of a filter are only the law's, and tell nothing of the plant.</summary>
    public static IEnumerable<int> Waiting(ProcessWindow window) =>
        window.Signals.SelectMany((signal, i) => window.RegistersOf(i).Skip(window.Delay).Take(signal.DeadTime));
}
