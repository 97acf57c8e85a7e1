using System.Text.RegularExpressions;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>The text of a <c>Before</c>: "heat=0, fan=20".</summary>
internal static class NamedValues
{
    public static string Format(IEnumerable<(string Signal, double Value)> values) =>
        string.Join(", ", values.Select(item => $"{item.Signal}={Numbers.Format(item.Value)}"));

    /// <summary>The values in the order of the signals, so that the order of writing does not move a hash.</summary>
    /// <exception cref="FormatException">Its message completes a sentence that starts with the argument's name.</exception>
    public static EquatableArray<(string Signal, double Value)> Parse(string text, IReadOnlyList<string> signals)
    {
        Dictionary<string, double> values = [];

        // A name may hold commas, so only one that follows a value ends an item.
        foreach (string item in Regex.Split(text, "(?<==[^=,]*),").Select(item => item.Trim()))
        {
            int equals = item.LastIndexOf('=');
            if (equals < 0 || !Numbers.TryParse(item.Substring(equals + 1), out double value))
            {
                string example = signals.Count > 0 ? signals[0] : "u";
                throw new FormatException($"has \"{item}\". Write a name and a number, as \"{example}=0\".");
            }

            string name = item.Substring(0, equals).Trim();
            if (!signals.Contains(name) || values.ContainsKey(name))
            {
                string fault = values.ContainsKey(name) ? " twice" : ", which is no input or disturbance";
                throw new FormatException($"names '{name}'{fault}. Name each of these at most once: {string.Join(", ", signals)}.");
            }

            values[name] = value;
        }

        return [.. signals.Where(values.ContainsKey).Select(name => (name, values[name]))];
    }
}
