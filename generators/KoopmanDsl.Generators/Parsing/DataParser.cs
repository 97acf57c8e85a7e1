using System.Text.RegularExpressions;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads <c>[SimulatedData]</c> and <c>[CsvData]</c>.</summary>
internal static class DataParser
{
    public static LiftingDeclaration Parse(ParseContext context, LiftingDeclaration lifting) => lifting with
    {
        Simulation = context.All(AttributeNames.SimulatedData) is [var simulation, ..]
            ? ParseSimulation(context, simulation, lifting)
            : null,
        Logs = [.. context.All(AttributeNames.CsvData).Select(log => ParseLog(context, log, lifting))],
    };

    private static SimulatedDataDeclaration ParseSimulation(ParseContext context, WrittenAttribute attribute, LiftingDeclaration lifting)
    {
        string? missing = (lifting.System.Derivative ?? lifting.System.Transition) is null ? "a [Derivative] or [Transition]"
            : lifting.System.Measurement is null && !lifting.IsState ? "a [Measurement]"
            : null;
        if (context.All(AttributeNames.CsvData).Count > 0)
        {
            context.Report(
                Rules.InvalidArgument, attribute.Location.Span, "A lifting's data are simulated or logged, not both. Remove one.");
        }
        else if (missing is not null)
        {
            context.Report(Rules.MissingEquations, attribute.Location.Span, missing);
        }

        ArgumentReader arguments = new(context, attribute);
        return new(
            arguments.Integer("Episodes", 1) ?? (lifting.ProcessFeature is null ? PlainEpisodes : ProcessEpisodes),
            arguments.Integer("Length", lifting.Delay + 1) ?? (lifting.Delay + (lifting.ProcessFeature is null ? 1 : ProcessWindows)),
            arguments.Integer("Seed", int.MinValue) ?? 0,
            arguments.NotNegative("Noise"));
    }

    private static CsvDataDeclaration ParseLog(ParseContext context, WrittenAttribute attribute, LiftingDeclaration lifting)
    {
        ArgumentReader arguments = new(context, attribute);
        string? rows = attribute["Rows"] as string;
        if (rows is not null && !IsRange(rows))
        {
            arguments.Refuse<string>("Rows", $"Rows is \"{rows}\". Set it to \"first:end\", with first below end. Either may be left out.");
        }

        string? lines = attribute["SkipLines"] as string;
        if (lines?.Split(',').FirstOrDefault(item => item.Trim().Length > 0 && !AreLines(item.Trim())) is { } mistake)
        {
            arguments.Refuse<string>(
                "SkipLines", $"SkipLines has \"{mistake.Trim()}\". Write 702, 810-850 or run2.csv:702. Lines count from 1.");
        }

        return new(
            arguments.Text("path") ?? "", rows, arguments.Column("Episode"), arguments.Column("Time"), arguments.NotNegative("Noise"))
        {
            Every = arguments.Integer("Every", 1, MostEvery) ?? 1,
            Resample = arguments.Flag("Resample"),
            Missing = attribute["Missing"] as string,
            SkipLines = lines,
            Detrend = arguments.Flag("Detrend"),
            Before = attribute["Before"] is string before ? ParseBefore(arguments, before, lifting) : [],
        };
    }

    private static EquatableArray<(string, double)> ParseBefore(ArgumentReader arguments, string text, LiftingDeclaration lifting)
    {
        if (lifting.Automatic is null)
        {
            arguments.Ignore("unless the lifting is Automatic", "Before");
        }

        try
        {
            return NamedValues.Parse(text, [.. lifting.Drivers.Select(signal => signal.Name)]);
        }
        catch (FormatException mistake)
        {
            return arguments.Refuse<EquatableArray<(string, double)>>("Before", $"Before {mistake.Message}");
        }
    }

    private static bool AreLines(string item)
    {
        Match match = Regex.Match(item.Substring(item.LastIndexOf(':') + 1).Replace(" ", ""), "^([0-9]{1,18})(?:-([0-9]{1,18}))?$");
        return long.TryParse(match.Groups[1].Value, out long first) && first >= 1
            && (!long.TryParse(match.Groups[2].Value, out long last) || last >= first);
    }

    private static bool IsRange(string rows)
    {
        Match match = Regex.Match(rows.Replace(" ", ""), "^([0-9]{0,18}):([0-9]{0,18})$");
        long Bound(int group, long unset) => long.TryParse(match.Groups[group].Value, out long bound) ? bound : unset;
        return match.Success && Bound(1, 0) < Bound(2, long.MaxValue);
    }
}
