using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>The attributes of the run-time library, as a user writes them.</summary>
internal static class AttributeNames
{
    public const string System = "KoopmanSystem";
    public const string State = "State";
    public const string Input = "Input";
    public const string Disturbance = "Disturbance";
    public const string Output = "Output";
    public const string Derivative = "Derivative";
    public const string Transition = "Transition";
    public const string Measurement = "Measurement";
    public const string Lifting = "Lifting";
    public const string Observable = "Observable";
    public const string SimulatedData = "SimulatedData";
    public const string CsvData = "CsvData";

    /// <summary>The attributes that make a type a declaration.</summary>
    public static IReadOnlyList<string> Roles { get; } = [System, Lifting, .. DesignKinds.Attributes];

    public static string MetadataName(string attribute) => $"KoopmanDsl.{attribute}Attribute";
}
