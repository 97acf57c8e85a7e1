namespace KoopmanDsl;

/// <summary>What is known about a controller: a proof, and how far the data support the assumption under it.</summary>
/// <param name="statement">The certificate in words.</param>
public sealed class Certificate(string statement)
{
    /// <summary>Whether the proof passed the exact check. False for a design that has none.</summary>
    public bool IsVerified { get; init; }

    /// <summary>Whether the data contradict the residual bound that the proof assumes. If so, nothing is guaranteed.</summary>
    public bool IsBoundRefuted { get; init; }

    /// <summary>The residual of the data over the most that the bound allows. Above 1 the bound is refuted.</summary>
    public double RefutationRatio { get; init; }

    /// <summary>λ in V⁺ ≤ λ²V + (1 − λ²)·<see cref="UltimateLevel"/>, which holds while V ≤ 1. It is 1 where nothing is proven.</summary>
    public double DecayRate { get; init; } = 1;

    /// <summary>The level of V that the loop settles under: 0 without noise, and null where no such level is proven.</summary>
    public double? UltimateLevel { get; init; }

    /// <summary>The share of the data's windows that lie in the certified region, from 0 to 1.</summary>
    public double Coverage { get; init; }

    /// <summary>The certificate in words: what is proven, where, under which assumption, and on what evidence.</summary>
    public override string ToString() => statement;
}
