using System.Text.Json;

namespace KoopmanDsl.Design.Tests;

/// <summary>The four simulated reference logs, declared as the reference values were computed.</summary>
internal static class LiftedLogs
{
    public static JsonElement Expected(string log) =>
        JsonDocument.Parse(File.ReadAllText(Repository.Reference("expected.json"))).RootElement.GetProperty(log);

    public static DataSet Load(string log) =>
        DataSet.FromLog(new(Repository.Reference($"{log}.csv"), ["u"], ["y"]) { Episode = "episode" });

    public static DesignSpec Spec(string log)
    {
        JsonElement expected = Expected(log);
        Signal Bounded(string name, string bound) =>
            new(name, -expected.GetProperty(bound).GetDouble(), expected.GetProperty(bound).GetDouble());
        return new(new([Bounded("u", "inputBound")], [Bounded("y", "outputBound")]) { Degree = expected.GetProperty("degree").GetInt32() })
        {
            Method = DesignMethod.Lifted,
        };
    }
}
