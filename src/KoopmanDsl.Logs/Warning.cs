namespace KoopmanDsl.Design;

/// <summary>Something about the data that a user should know, but that stops nothing.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Message">The finding and its cure, in plain sentences.</param>
public sealed record Warning(WarningKind Kind, string Message);
