namespace KoopmanDsl;

/// <summary>Marks the static method of a <see cref="DesignMethod.Lifted"/> design that gives the law's denominator.</summary>
/// <remarks>
/// It is a polynomial of degree at most 2·Alpha in the entries of Ψ. It takes either names of the window, as deviations from the
/// operating point, or all of Ψ as one <c>ReadOnlySpan&lt;double&gt;</c> that it reads at constant indices.
/// </remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DenominatorAttribute : Attribute;
