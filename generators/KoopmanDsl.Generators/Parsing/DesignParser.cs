using System.Runtime.InteropServices;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads a design. Its kind reads the arguments.</summary>
internal static class DesignParser
{
    public static DesignDeclaration? Parse(ParseContext context)
    {
        string? attribute = DeclarationReader.RoleOf(context.Type)?.Name;
        DesignKind[] kinds = [.. DesignKinds.All.Where(kind => kind.Attribute == attribute)];
        if (HostTypeParser.Check(context, kinds[0].Attribute, [.. kinds[0].Companions]) is not { } main)
        {
            return null;
        }

        HostTypeParser.CheckNames(
            context,
            ["Record", "Command", "Step", "Law", "LevelAt"],
            ["Reset", "Level", "IsCertified", "Certificate", "Constraints", LoopStruct.Type, LoopStruct.Field]);
        if (context.Type.IsStatic || context.Type.IsReadOnly)
        {
            string obstacle = $"a controller keeps a window that changes. Remove '{(context.Type.IsStatic ? "static" : "readonly")}'";
            context.Report(Rules.UnsupportedType, SourceSpan.Of(context.Type), context.Type.Name, obstacle);
        }

        if (HostTypeParser.Layout(context.Type) == LayoutKind.Explicit)
        {
            const string Obstacle = "an explicit layout has no offset for the generated state. Use LayoutKind.Sequential, "
                + "or keep the controller in a field of the explicit type";
            context.Report(Rules.UnsupportedType, SourceSpan.Of(context.Type), context.Type.Name, Obstacle);
        }

        if (ReferenceParser.Lifting(context, main) is not { } lifting)
        {
            return null;
        }

        if (!lifting.HasData)
        {
            context.Report(Rules.MissingData, main.Location.Locate("lifting"), context.Basis?.Name ?? "");
        }

        if (lifting.Inputs.Count == 0)
        {
            context.Report(Rules.MissingSignals, main.Location.Locate("lifting"), "A design", AttributeNames.Input);
        }

        if (lifting.ProcessFeature is { } feature && !kinds[0].UsesProcessModel)
        {
            context.Report(Rules.UnusableLifting, main.Location.Locate("lifting"), kinds[0].Attribute, feature, DesignKinds.ProcessDesign);
            return null;
        }

        DesignSource source = new(context, main, lifting);
        DesignDeclaration? design = kinds.Select(kind => kind.Parse(source, lifting)).FirstOrDefault(parsed => parsed is not null);
        if (!context.HasErrors && design?.Refusal() is { } refusal)
        {
            context.Report(Rules.TooLarge, main.Location.Span, refusal);
        }

        double? timeout = main["Timeout"] as double?;
        if (Timeouts.Mistake(timeout, lifting.System.SampleTime ?? 1) is { } mistake)
        {
            return source.Refuse<DesignDeclaration>("Timeout", mistake);
        }

        return design is null ? null : design with { Timeout = timeout };
    }
}
