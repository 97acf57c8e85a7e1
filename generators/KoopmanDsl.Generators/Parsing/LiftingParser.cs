using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing.Equations;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using static KoopmanDsl.Generators.Parsing.AttributeNames;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads a <c>[Lifting]</c>.</summary>
internal static class LiftingParser
{
    public static LiftingDeclaration? Parse(ParseContext context)
    {
        if (HostTypeParser.Check(context, Lifting, Observable, SimulatedData, CsvData) is not { } main
            || ReferenceParser.System(context, main) is not { } system)
        {
            return null;
        }

        HostTypeParser.CheckNames(
            context, ["Lift", "LiftBatch", "Predict", "Advance", "Simulate"], ["Size", "WindowSize", "Names", "Spec"]);
        LiftingDeclaration lifting = ReadArguments(new(context, main), system);
        lifting = main["Automatic"] is true
            ? lifting with { Automatic = (main["Delay"] is not null, main["Degree"] is not null) }
            : lifting;
        if (lifting.ProcessFeature is { } feature)
        {
            CheckProcess(context, main, lifting, feature);
        }

        CheckFeatures(context, main, lifting);
        if (lifting.Outputs.Count == 0)
        {
            (string subject, string kind) = lifting.IsState ? ("Coordinates.State", State) : ("A lifting", Output);
            context.Report(Rules.MissingSignals, main.Location.Locate(lifting.IsState ? "Coordinates" : "system"), subject, kind);
            return null;
        }

        if (!Fits(context, main, lifting))
        {
            return null;
        }

        lifting = DataParser.Parse(context, lifting with { Observables = [.. ParseObservables(context, lifting)] });
        return context.HasErrors ? null : lifting;
    }

    private static LiftingDeclaration ReadArguments(ArgumentReader arguments, SystemDeclaration system)
    {
        bool isState = arguments.Choice("Coordinates", "Coordinates.InputOutput or Coordinates.State");
        int delay = arguments.Integer("Delay", 1, Limits.Delay) ?? 1;
        if (isState && delay > 1)
        {
            arguments.Ignore("with Coordinates.State", "Delay");
        }

        bool isLinear = arguments.Choice("Model", "SurrogateModel.Bilinear or SurrogateModel.Linear");
        return new(system, isState ? 1 : delay, arguments.Integer("Degree", 1, Limits.Degree) ?? 1, isLinear, isState)
        {
            Ridge = arguments.NotNegative("Ridge") ?? 0,
            Pole = arguments.Number("Pole", pole => pole is >= 0 and < 1, "a number from 0 to below 1"),
            Features = ReadFeatures(arguments),
            Terms = arguments.Integer("Terms", 0) ?? 0,
            Horizon = arguments.Integer("Horizon", 1, Limits.Horizon) ?? 1,
        };
    }

    private static FeatureDeclaration ReadFeatures(ArgumentReader arguments)
    {
        FeatureDeclaration features = new(
            arguments.Integer("RadialBases", 0, Limits.Size) ?? 0,
            arguments.Integer("FourierFeatures", 0, Limits.Size) ?? 0,
            arguments.Number("FeatureWidth", FeatureDeclaration.IsWidth, FeatureDeclaration.WidthRequirement) ?? 1);
        if (features.Count > 0)
        {
            return features;
        }

        arguments.Ignore("without RadialBases or FourierFeatures", "FeatureWidth");
        return FeatureDeclaration.None;
    }

    private static void CheckFeatures(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting)
    {
        if (lifting.Features is not { Argument: { } argument, Refusal: { } refusal })
        {
            return;
        }

        ArgumentReader arguments = new(context, main);
        if (lifting.ProcessFeature is not null)
        {
            arguments.Refuse<string>(argument, refusal);
        }
        else if (context.All(SimulatedData, CsvData).Count == 0)
        {
            arguments.Refuse<string>(
                argument, $"{argument} are placed by data, and this lifting has none. Give it [CsvData] or [SimulatedData].");
        }
    }

    private static void CheckProcess(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting, string feature)
    {
        ArgumentReader arguments = new(context, main);
        HostTypeParser.CheckNames(context, ["Rest", "Record"], []);
        arguments.Ignore($"in a lifting with {feature}", "Model", "Terms", "Horizon");
        if (lifting.IsState)
        {
            arguments.Refuse<string>(
                "Coordinates", $"Coordinates.State cannot be used with {feature}. Declare what is measured as outputs, and remove it.");
        }
        else if (context.All(SimulatedData, CsvData).Count == 0)
        {
            arguments.Refuse<string>(
                "system", $"A lifting with {feature} is fitted to data, and this one has none. Give it [CsvData] or [SimulatedData].");
        }
    }

    private static bool Fits(ParseContext context, WrittenAttribute main, LiftingDeclaration lifting)
    {
        int inputs = lifting.Inputs.Count;
        double size = lifting.UncheckedSize + context.All(Observable).Count;
        double regressors = size + inputs + (lifting.IsLinear ? 0 : inputs * size);
        string? excess = size > Limits.Size
            ? $"The lifting has {Numbers.Format(size)} entries, past the limit of {Limits.Size}. Lower Degree or Delay."
            : regressors > Limits.Regressors && lifting.ProcessFeature is null && context.All(SimulatedData, CsvData).Count > 0
            ? $"The fit has {Numbers.Format(regressors)} regressors, past the limit of {Limits.Regressors}. "
                + "Lower Degree or Delay, or set Model = SurrogateModel.Linear."
            : null;
        if (excess is not null)
        {
            string argument = lifting.Features.Argument ?? (lifting.Degree > 1 ? "Degree" : "Delay");
            string cure = lifting.Features.Count > 0 ? $" Or lower {argument}." : "";
            context.Report(Rules.TooLarge, main.Location.Locate(argument), excess + cure);
        }

        return excess is null;
    }

    private static IEnumerable<ObservableDeclaration> ParseObservables(ParseContext context, LiftingDeclaration lifting)
    {
        (IReadOnlyList<string> names, IReadOnlyList<SignalDeclaration> window) = (lifting.WindowNames(), lifting.WindowSignals());
        HashSet<string> taken = [.. names, .. lifting.Features.Names];
        foreach (WrittenAttribute method in context.All(Observable))
        {
            string name = method.Target.Name;
            if (!taken.Add(name))
            {
                context.Report(Rules.DuplicateName, SourceSpan.Of(method.Target), "an entry of the lifting", name);
            }
            else if (MethodParser.Parse(context, method, names, [name]) is { } function)
            {
                double value = function.Evaluate([.. window.Select(signal => signal.Nominal)])[0];
                if (!(Math.Abs(value) <= VanishingTolerance))
                {
                    context.Report(Rules.ObservableNotZero, method.Location.Span, name, value);
                }

                yield return ObservableDeclaration.Over(window, name, function);
            }
        }
    }
}
