using KoopmanDsl.Design.Running;

namespace KoopmanDsl.Cli.Running;

/// <summary>The titles that scenarios, runs and routine logs have beside the signals' own names.</summary>
internal static class RunColumns
{
    public const string Time = "time", Ending = ",status,certified";

    private static readonly string[] SetPointWords = ["setpoint", "set_point", "set point", "sp", "ref", "reference", "target"];

    public static string SetPoint(string output) => $"{output}_setpoint";

    public static string Load(string input) => $"{input}_load";

    /// <summary>The usual titles of a set point, the likeliest first. The only one of a loop needs no name.</summary>
    public static IEnumerable<string> SetPoints(StoredLoop loop, int signal)
    {
        string name = loop.Signals[signal].Name;
        IEnumerable<string> named =
            SetPointWords.SelectMany(word => new[] { $"{name}_{word}", $"{name}.{word}", $"{name} {word}", $"{word}_{name}" });
        return Unused(loop, loop.Tracked.Length == 1 ? [.. named, .. SetPointWords, "r"] : named);
    }

    public static IEnumerable<string> Loads(StoredLoop loop, int input)
    {
        string name = loop.Signals[input].Name;
        string[] named = [Load(name), $"{name}.load", $"{name} load", $"load_{name}"];
        return Unused(loop, loop.Inputs == 1 ? [.. named, "load"] : named);
    }

    public static IEnumerable<string> Times(StoredLoop loop) => Unused(loop, [Time, "t", "seconds"]);

    // Titles match without regard to case, and a signal has the first claim on its name.
    private static IEnumerable<string> Unused(StoredLoop loop, IEnumerable<string> titles) =>
        titles.Except(loop.Signals.Select(signal => signal.Name), StringComparer.OrdinalIgnoreCase);
}
