namespace KoopmanDsl.Generators.Parsing;

/// <summary>The thresholds of the parser. Sizes that the tool and the library share are in <c>Limits</c>.</summary>
internal static class ParserThresholds
{
    public const double RestTolerance = 1e-6; // A signal's move from rest in one sample, of its range: nominals are typed to a few digits.
    public const double VanishingTolerance = 1e-12; // Of an observable at rest. It lets rounding pass, such as that of sin π.
    public const int OperationLimit = 5000, JacobianLimit = 30_000; // Larger methods take the compiler and the JIT too long.
    public const int OperationsPerDerivative = 10; // An operation adds fewer than this to each derivative.
    public const int DepthLimit = 200; // The reader recurses, and must not overflow the compiler's stack.
    public const int VisitLimit = 200_000; // Calls that fold to nothing add no operation, yet take time on every keystroke.
    public const int MostEvery = 100_000; // The log reader's own limit.
    public const int PlainEpisodes = 1000; // Of one window each, which spreads the data over the ranges.
    public const int ProcessEpisodes = 10, ProcessWindows = 500; // A filtered window needs long episodes to forget how it started.
    public const int NamesListed = 12, QuotedLength = 40; // A diagnostic stays on one line.
}
