using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads <c>[State]</c>, <c>[Input]</c>, <c>[Disturbance]</c> and <c>[Output]</c>.</summary>
internal static class SignalParser
{
    public static EquatableArray<SignalDeclaration> ParseAll(ParseContext context, string kind)
    {
        IReadOnlyList<WrittenAttribute> attributes = context.All(kind);
        if (attributes.Count > Limits.Signals)
        {
            context.Report(
                Rules.TooLarge,
                attributes[Limits.Signals].Location.Span,
                $"There are {attributes.Count} [{kind}] signals, past the limit of {Limits.Signals}. Declare fewer.");
        }

        return [.. attributes.Select(attribute => Parse(context, attribute))];
    }

    public static void CheckDistinct(ParseContext context)
    {
        HashSet<string> names = [];
        foreach (WrittenAttribute attribute in
            context.All(AttributeNames.State, AttributeNames.Input, AttributeNames.Disturbance, AttributeNames.Output))
        {
            if (attribute["name"] is string name && !names.Add(name))
            {
                context.Report(Rules.DuplicateName, attribute.Location.Locate("name"), "a signal", name);
            }
        }
    }

    private static SignalDeclaration Parse(ParseContext context, WrittenAttribute attribute)
    {
        ArgumentReader arguments = new(context, attribute);
        string name = arguments.Text("name") ?? "";
        (double min, double max) = (attribute["min"] as double? ?? double.NaN, attribute["max"] as double? ?? double.NaN);
        double nominal = attribute["Nominal"] as double? ?? ((min / 2) + (max / 2));
        if (!(min < max && Numbers.IsFinite(max - min)))
        {
            context.Report(Rules.EmptyRange, attribute.Location.Locate(Numbers.IsFinite(min) ? "max" : "min"), name, min, max);
        }
        else if (!(min <= nominal && nominal <= max))
        {
            context.Report(Rules.NominalOutOfRange, attribute.Location.Locate("Nominal"), name, nominal, min, max);
        }

        SignalDeclaration signal = new(name, min, max, nominal, arguments.Column("Column") ?? new(name))
        {
            DeadTime = arguments.Integer("DeadTime", 0, ProcessWindow.LongestDeadTime),
            Safe = attribute["Safe"] as double?,
            Period = attribute["Period"] as double?,
            ValidMin = attribute["ValidMin"] as double?,
            ValidMax = attribute["ValidMax"] as double?,
            Rate = attribute["Rate"] as double?,
            Prefer = attribute["Prefer"] as double?,
            KeepAbove = attribute["KeepAbove"] as double?,
            KeepBelow = attribute["KeepBelow"] as double?,
        };
        if (min < max && signal.Mistake() is var (argument, message))
        {
            arguments.Refuse<string>(argument, message);
        }

        return signal;
    }
}
