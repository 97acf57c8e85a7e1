namespace KoopmanDsl.Optimization.Dense;

/// <summary>Variants of C = factor · A B.</summary>
[Flags]
internal enum ProductOptions
{
    None = 0,

    /// <summary>Aᵀ takes the place of A.</summary>
    TransposeLeft = 1,

    /// <summary>The product is added to C.</summary>
    Add = 2,

    /// <summary>Only the upper triangle of C is wanted. Entries just below the diagonal may be overwritten.</summary>
    Upper = 4,

    /// <summary>The upper triangle of AᵀB: SYRK, when B is A.</summary>
    Symmetric = TransposeLeft | Upper,
}
