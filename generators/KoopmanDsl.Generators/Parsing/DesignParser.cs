using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing.Equations;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Generators.Parsing.AttributeNames;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads an <c>[SosDesign]</c> or an <c>[LqrDesign]</c>.</summary>
internal static class DesignParser
{
    private const string OnStructured = "unless Method = DesignMethod.Lifted";

    public static DesignDeclaration? Parse(ParseContext context)
    {
        bool isSos = context.All(SosDesign).Count > 0;
        if ((isSos ? HostTypeParser.Check(context, SosDesign, Denominator) : HostTypeParser.Check(context, LqrDesign)) is not { } main)
        {
            return null;
        }

        string[] hidden = ["PushOutputs", "SetInputs", "WindowBuffer", "CommandBuffer", "_window", "_command", "_goodSamples"];
        HostTypeParser.CheckNames(
            context,
            ["Record", "Command", "Step", "Law", "LevelAt"],
            ["Reset", "Level", "IsCertified", "Certificate", "Constraints", .. hidden]);
        if (context.Type.IsStatic || context.Type.IsReadOnly)
        {
            string obstacle = $"a controller keeps a window that changes. Remove '{(context.Type.IsStatic ? "static" : "readonly")}'";
            context.Report(Rules.UnsupportedType, SourceSpan.Of(context.Type), context.Type.Name, obstacle);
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
            context.Report(Rules.MissingSignals, main.Location.Locate("lifting"), "A design", Input);
        }

        ArgumentReader arguments = new(context, main);
        if (!isSos)
        {
            return new LqrDesignDeclaration(lifting, arguments.Positive("Q") ?? 1, arguments.Positive("R") ?? 1);
        }

        SosDesignDeclaration design = ParseSos(context, main, lifting);
        if (!context.HasErrors && design.Refusal() is { } refusal)
        {
            context.Report(Rules.TooLarge, main.Location.Span, refusal);
        }

        return design;
    }

    private static SosDesignDeclaration ParseSos(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting)
    {
        ArgumentReader arguments = new(context, main);
        SosDesignDeclaration design = new(
            lifting,
            arguments.Choice("Method", "DesignMethod.Structured or DesignMethod.Lifted"),
            arguments.Number("DecayRate", rate => rate is > 0 and < 1, "a number above 0 and below 1"));
        WrittenAttribute? denominator = MethodParser.Single(context, Denominator);
        if (design.IsLifted)
        {
            design = ReadLiftedArguments(arguments, design);
            return denominator is null || context.HasErrors
                ? design
                : design with { Denominator = ParseDenominator(context, denominator, design) };
        }

        arguments.Ignore(OnStructured, "Alpha", "Beta", "StateBound", "InputBound", "Radius", "MergeResiduals", "AllowRefutedBound");
        if (denominator is not null)
        {
            context.Report(Rules.Ignored, denominator.Location.Span, $"[{Denominator}]", OnStructured);
        }

        if (lifting.Observables.Count > 0)
        {
            context.Report(Rules.IgnoredObservables, main.Location.Locate("lifting"), context.Basis?.Name ?? "");
        }

        return design;
    }

    private static SosDesignDeclaration ReadLiftedArguments(ArgumentReader arguments, SosDesignDeclaration defaults)
    {
        int alpha = arguments.Integer("Alpha", 1, SosDesignDeclaration.AlphaLimit) ?? defaults.Alpha;
        int beta = arguments.Integer("Beta", 0) ?? defaults.Beta;
        return defaults with
        {
            Alpha = alpha,
            Beta = beta <= alpha
                ? beta
                : arguments.Refuse<int>("Beta", $"Beta is {beta}, above Alpha = {alpha}. Lower it, or raise Alpha."),
            StateBound = arguments.NotNegative("StateBound") ?? defaults.StateBound,
            InputBound = arguments.NotNegative("InputBound") ?? defaults.InputBound,
            Radius = arguments.Positive("Radius"),
            MergeResiduals = arguments.Flag("MergeResiduals"),
            AllowRefutedBound = arguments.Flag("AllowRefutedBound"),
        };
    }

    private static Polynomial? ParseDenominator(ParseContext context, WrittenAttribute method, SosDesignDeclaration design)
    {
        if (MethodParser.Parse(context, method, design.Lifting.WindowNames(), [Denominator], design.Lifting.Size) is not { } function)
        {
            return null;
        }

        Polynomial? polynomial = function.ToPolynomial(2 * design.Alpha);
        if (polynomial is null || !polynomial.Terms.All(term => Numbers.IsFinite(term.Coefficient)))
        {
            context.Report(
                Rules.InvalidDenominator,
                method.Location.Span,
                $"'{method.Target.Name}' is not a polynomial of degree at most {2 * design.Alpha}, with finite coefficients and at most "
                + $"{PolynomialExpansion.TermLimit} terms. Use only sums and products of its parameters, or raise Alpha.");
        }

        return polynomial;
    }
}
