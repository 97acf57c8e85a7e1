namespace KoopmanDsl.Optimization.Sdp;

/// <summary>An external solver could not be started, or gave no answer. The message names the cure.</summary>
internal sealed class SolverUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
