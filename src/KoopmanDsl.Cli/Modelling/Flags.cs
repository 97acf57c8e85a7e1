using System.CommandLine.Parsing;
using System.Globalization;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The kinds of flag that the commands share. Numbers are read alike in every culture.</summary>
internal static class Flags
{
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<string> Output(string placeholder, string description) =>
        new("--output", "-o") { HelpName = placeholder, Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<int?> Count(string name, int least, string description) => new(name)
    {
        HelpName = "n",
        Description = description,
        CustomParser = result => int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int count) && count >= least
            ? count
            : Refuse<int>(result, name, $"a whole number, {least} or more"),
    };

    public static Option<double?> Number(string name, string description) => new(name)
    {
        HelpName = "x",
        Description = description,
        CustomParser = result => Numbers.TryParse(result.Tokens[0].Value, out double x) && x >= 0
            ? x
            : Refuse<double>(result, name, "a number such as 0.5 or 1e-6, and not negative"),
    };

    public static void AddAll(this Command command, params Option[] options) => Array.ForEach(options, command.Add);

    /// <summary>The items between commas. A comma inside brackets belongs to its item.</summary>
    public static string[] List(string? text)
    {
        List<string> items = [""];
        int depth = 0;
        foreach (char character in text ?? "")
        {
            depth = Math.Max(0, depth + character switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 });
            if (character == ',' && depth == 0)
            {
                items.Add("");
            }
            else
            {
                items[^1] += character;
            }
        }

        return [.. items.Select(item => item.Trim()).Where(item => item.Length > 0)];
    }

    /// <summary>Reports an argument that the library refuses as a mistake on the command line.</summary>
    public static T AsUsage<T>(Func<T> create)
    {
        try
        {
            return create();
        }
        catch (KoopmanException mistake) when (mistake.Fault == Fault.InvalidArgument)
        {
            throw new UsageException(mistake.Message);
        }
    }

    private static T? Refuse<T>(ArgumentResult result, string name, string expected)
        where T : struct
    {
        result.AddError($"{name} is '{result.Tokens[0].Value}'. It must be {expected}.");
        return null;
    }
}
