namespace KoopmanDsl.Design;

/// <summary>A fault in the user's data or declarations. The message names the cause and the cure.</summary>
public sealed class KoopmanException : Exception
{
    internal KoopmanException(Fault fault, string message, Exception? cause = null)
        : base(message, cause)
    {
        Fault = fault;
    }

    /// <summary>The kind of fault.</summary>
    public Fault Fault { get; }

    /// <summary>The end of the message, where that names another declaration that was tried and works.</summary>
    internal string? Advice { get; init; }

    /// <summary>Refuses an argument, with this message, unless the condition holds.</summary>
    internal static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new KoopmanException(Fault.InvalidArgument, message);
        }
    }
}
