using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Reads the flags that give numbers by name: <c>--nominal a=0,b=1</c> and <c>--limits a=0:100,b=1:5</c>.</summary>
internal static class NamedNumbers
{
    public static IEnumerable<(string Name, double Value)> Values(this ParseResult arguments, Option<string> flag) =>
        arguments.Items(flag).Select(item => item.Numbers is [{ } value]
            ? (item.Name, value)
            : throw Mistake(flag, item.Text, "name=number"));

    public static IEnumerable<(string Name, Signal Range)> Ranges(this ParseResult arguments, Option<string> flag) =>
        arguments.Items(flag).Select(item => item.Numbers is [{ } min, { } max] && min < max
            ? (item.Name, new Signal(item.Name, min, max))
            : throw Mistake(flag, item.Text, "name=low:high, with low below high, such as valve=0:100"));

    /// <summary>Ranges of which one end may be left out.</summary>
    public static IEnumerable<(string Name, (double? Min, double? Max) Ends)> Bounds(this ParseResult arguments, Option<string> flag) =>
        arguments.Items(flag).Select(item => item.Numbers switch
        {
            [{ } min, { } max] when min < max => (item.Name, ((double?)min, (double?)max)),
            [{ } min, null] when item.Text.EndsWith(':') => (item.Name, (min, null)),
            [null, { } max] when item.Text.Replace(" ", "").Contains("=:") => (item.Name, (null, max)),
            _ => throw Mistake(flag, item.Text, "name=low:high, with low below high, such as temp=-20:150. One end may be left out"),
        });

    private static IEnumerable<(string Text, string Name, double?[] Numbers)> Items(this ParseResult arguments, Option<string> flag) =>
        from item in Flags.List(arguments.GetValue(flag))
        let sign = item.LastIndexOf('=')
        select sign > 0 ? (item, item[..sign].Trim(), item[(sign + 1)..].Split(':').Select(Number).ToArray()) : (item, "", []);

    private static double? Number(string text) => Numbers.TryParse(text, out double number) ? number : null;

    private static UsageException Mistake(Option flag, string item, string form) =>
        new($"{flag.Name} has '{PlainText.OneLine(item)}'. Write each as {form}.");
}
