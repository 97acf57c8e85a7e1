using System.Diagnostics.CodeAnalysis;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>A step of a proof does not hold, or its data are malformed.</summary>
[SuppressMessage("Design", "CA1064", Justification = "It is caught where a check begins, and never reaches a user's code.")]
internal sealed class ProofException(string message) : Exception(message)
{
    public static void Require([DoesNotReturnIf(false)] bool holds, string failure)
    {
        if (!holds)
        {
            throw new ProofException(failure);
        }
    }
}
