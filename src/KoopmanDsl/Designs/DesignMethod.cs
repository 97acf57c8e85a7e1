namespace KoopmanDsl;

/// <summary>Which sum-of-squares program designs the controller.</summary>
public enum DesignMethod
{
    /// <summary>A program in the variables of the window, with a residual bound taken from the data.</summary>
    Structured,

    /// <summary>The theorem of Strässer et al., in the lifted variables, with an assumed residual bound.</summary>
    Lifted,
}
