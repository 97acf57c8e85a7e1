using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What a tracking controller keeps of one reading, in the window's units.</summary>
/// <param name="stem">The signal's name in the code.</param>
internal sealed class ReadingState(string stem)
{
    /// <summary>The newest sample: the reading, or what stood in for it.</summary>
    public Variable Last => Kept("last");

    /// <summary>The newest valid reading, believed or not, and before any curve.</summary>
    public Variable Raw => Kept("raw");

    /// <summary>How many readings in a row have been lost.</summary>
    public Variable Missed => Kept("missed", Sort.Whole);

    public Variable IsSeen => Kept("seen", Sort.Truth);

    /// <summary>By how much the newest reading of an output missed its prediction.</summary>
    public Variable Error => Kept("miss");

    /// <summary>The running mean of that error's square.</summary>
    public Variable Scatter => Kept("scatter");

    /// <summary>Rises while an output disagrees with the model, and falls while it agrees.</summary>
    public Variable Misfit => Kept("misfit");

    /// <summary>The latest error that disagreed, since the misfit was last zero.</summary>
    public Variable Side => Kept("side");

    /// <summary>Whether such errors have had both signs.</summary>
    public Variable IsTwoSided => Kept("sided", Sort.Truth);

    /// <summary>The running mean of the predicted move's square.</summary>
    public Variable Activity => Kept("activity");

    /// <summary>The reading's latest step that was not zero.</summary>
    public Variable Step => Kept("step");

    /// <summary>The square of its least.</summary>
    public Variable Finest => Kept("finest");

    /// <summary>The running share of its steps that look like noise.</summary>
    public Variable Restless => Kept("restless");

    /// <summary>Its error at its latest step, less all the moves that were predicted since.</summary>
    public Variable Owed => Kept("owed");

    /// <summary>For how many samples it has stood still when it should not have.</summary>
    public Variable Stuck => Kept("stuck", Sort.Whole);

    private Variable Kept(string role, Sort sort = Sort.Real) => new($"{stem}_{role}", sort, Place: Place.State);
}
