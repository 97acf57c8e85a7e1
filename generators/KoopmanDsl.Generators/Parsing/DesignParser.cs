using System.Runtime.InteropServices;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using Microsoft.CodeAnalysis;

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

        if (lifting.Features.Argument is { } argument)
        {
            context.Report(Rules.UnusableLifting, main.Location.Locate("lifting"), kinds[0].Attribute, argument, "it only to predict");
            return null;
        }

        WarnOfUnreadOutputs(context, main, lifting);
        DesignSource source = new(context, main, lifting);
        DesignDeclaration? design = kinds.Select(kind => kind.Declare(source, lifting)).FirstOrDefault(parsed => parsed is not null);
        if (!context.HasErrors && design?.Refusal() is { } refusal)
        {
            context.Report(Rules.TooLarge, main.Location.Span, refusal);
        }

        if (design is not null)
        {
            CheckScalarOverloads(context, design.Interface);
        }

        return design;
    }

    private static void WarnOfUnreadOutputs(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting)
    {
        foreach (SignalDeclaration output in lifting.IsState ? lifting.System.Outputs : [])
        {
            foreach ((string argument, _) in output.Options)
            {
                context.Report(Rules.UnreadOutput, main.Location.Locate("lifting"), argument, output.Name);
            }
        }
    }

    /// <summary>A loop of one input and one reading also gets methods that take plain numbers, which a user's own may not repeat.</summary>
    private static void CheckScalarOverloads(ParseContext context, LoopInterface signals)
    {
        if (signals.Inputs.Count != 1 || signals.Readings.Count != 1)
        {
            return;
        }

        (string, int)[] generated = [("Step", signals.SetPoints.Count + 1), ("Record", 2), ("Command", signals.Window is null ? -1 : 0)];
        foreach (IMethodSymbol method in context.Type.GetMembers().OfType<IMethodSymbol>())
        {
            bool takesNumbers = method.Parameters.All(p => p is { Type.SpecialType: SpecialType.System_Double, RefKind: RefKind.None });
            if (takesNumbers && method.Arity == 0 && generated.Contains((method.Name, method.Parameters.Length)))
            {
                context.Report(Rules.ReservedName, SourceSpan.Of(method), method.Name);
            }
        }
    }
}
