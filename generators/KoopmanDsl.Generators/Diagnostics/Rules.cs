using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Diagnostics;

/// <summary>Every diagnostic of the generator and of the build step. An id never changes its meaning.</summary>
/// <remarks>
/// This part has those about declarations. Where a rule gives no message, its one argument is the message, cure included.
/// </remarks>
internal static partial class Rules
{
    public static readonly DiagnosticDescriptor NotPartial = Error(
        "KOOP001", "The type is not partial", "'{0}' must be partial, so that members can be generated. Add the 'partial' modifier.");

    public static readonly DiagnosticDescriptor UnsupportedType = Error(
        "KOOP002", "The type cannot hold this declaration", "'{0}' cannot hold this declaration: {1}.");

    public static readonly DiagnosticDescriptor ReservedName = Error(
        "KOOP003", "A name is taken by a generated member", "'{0}' is the name of a member that is generated for this type. Rename it.");

    public static readonly DiagnosticDescriptor InvalidArgument = Error("KOOP004", "An argument is not valid");

    public static readonly DiagnosticDescriptor TooLarge = Error("KOOP005", "A size is past a limit");

    public static readonly DiagnosticDescriptor DuplicateName = Error(
        "KOOP006", "A name is declared twice", "There is already {0} named '{1}'. Give each its own name.");

    public static readonly DiagnosticDescriptor EmptyRange = Error(
        "KOOP007",
        "A signal's range is empty",
        "The range of '{0}', from {1} to {2}, is empty or not finite. Give a finite min below the max.");

    public static readonly DiagnosticDescriptor NominalOutOfRange = Error(
        "KOOP008",
        "A nominal value is outside its range",
        "The nominal value {1} of '{0}' is outside its range, {2} to {3}. Move it inside, or remove it to take the middle.");

    public static readonly DiagnosticDescriptor UnknownSignal = Error(
        "KOOP009", "A parameter names no signal", "The parameter '{0}' names no signal that this method can read. Use one of: {1}.");

    public static readonly DiagnosticDescriptor MissingSignals = Error(
        "KOOP010", "The system lacks a kind of signal", "{0} needs at least one [{1}]. Declare one on the system.");

    public static readonly DiagnosticDescriptor NotStatic = Error(
        "KOOP011", "The method is not static", "The [{1}] method '{0}' must be static. Add the 'static' modifier.");

    public static readonly DiagnosticDescriptor InvalidMethod = Error(
        "KOOP012", "The method does not fit its attribute", "'{0}' cannot be the [{1}] method: {2}.");

    public static readonly DiagnosticDescriptor UnsupportedSyntax = Error(
        "KOOP013", "The syntax cannot be read as an equation", "'{0}' cannot be read as part of an equation: {1}.");

    public static readonly DiagnosticDescriptor NotAtRest = Error(
        "KOOP014",
        "The equations do not rest at the operating point",
        "At the operating point, {0} is {1} and not {2}. Set the Nominal of each signal to its value at an equilibrium.");

    public static readonly DiagnosticDescriptor ObservableNotZero = Error(
        "KOOP015",
        "An observable does not vanish at the operating point",
        "The observable '{0}' is {1} at the operating point, where it must be 0. Subtract its value there.");

    public static readonly DiagnosticDescriptor WrongReference = Error(
        "KOOP016", "The type is not the declaration that is needed", "'{0}' is not a [{1}]: {2}.");

    public static readonly DiagnosticDescriptor ForeignLifting = Error(
        "KOOP017",
        "The lifting is in another project",
        "The lifting '{0}' is in another project, whose data this build cannot read. Declare the design beside it, or a lifting here.");

    public static readonly DiagnosticDescriptor MissingEquations = Error(
        "KOOP018", "There are no equations to simulate", "[SimulatedData] needs {0} method on the system. Add one, or use [CsvData].");

    public static readonly DiagnosticDescriptor MissingData = Error(
        "KOOP019", "The lifting has no data", "A design needs data, and '{0}' has none. Give it [CsvData] or [SimulatedData].");

    public static readonly DiagnosticDescriptor Ignored = Warning(
        "KOOP020", "An argument or attribute has no effect", "{0} has no effect {1}. Remove it.");

    public static readonly DiagnosticDescriptor IgnoredObservables = Info(
        "KOOP021",
        "The design does not use the custom observables",
        "This design leaves the observables of '{0}' out of its model, so their effect falls into its residual. {1}.");

    public static readonly DiagnosticDescriptor InvalidDenominator = Error("KOOP022", "The denominator is not valid");

    public static readonly DiagnosticDescriptor OldLanguage = Error(
        "KOOP023",
        "The language version is too old",
        "KoopmanDsl needs C# 12 or later, and this project uses C# {0}. Raise LangVersion in the project file, or remove it.");

    public static readonly DiagnosticDescriptor OldFramework = Error(
        "KOOP024",
        "The target framework is too old",
        "KoopmanDsl needs net10.0 or later, and this project targets {0}. Change TargetFramework in the project file.");

    public static readonly DiagnosticDescriptor UnusableLifting = Error(
        "KOOP030",
        "The design cannot use this lifting",
        "[{0}] cannot use a lifting with {1}. Use {2}, or a system and a lifting without it.");

    public static readonly DiagnosticDescriptor UnreadOutput = Warning(
        "KOOP031",
        "The design cannot honour an argument of an output",
        "This design reads the states, so the {0} of the output '{1}' does not guard it. Remove Coordinates.State, and declare what is "
        + "measured as outputs.");

    private static DiagnosticDescriptor Error(string id, string title, string message = "{0}") =>
        Rule(id, title, message, DiagnosticSeverity.Error);

    private static DiagnosticDescriptor Warning(string id, string title, string message = "{0}") =>
        Rule(id, title, message, DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Info(string id, string title, string message) => Rule(id, title, message, DiagnosticSeverity.Info);

    private static DiagnosticDescriptor Rule(string id, string title, string message, DiagnosticSeverity severity) =>
        new(id, title, message, "KoopmanDsl", severity, true, helpLinkUri: $"docs/diagnostics.md#{id.ToLowerInvariant()}");
}
