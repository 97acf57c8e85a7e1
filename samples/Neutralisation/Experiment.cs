using static System.FormattableString;

namespace Neutralisation;

/// <summary>Stands in for the data logger of the tutorial.</summary>
internal static class Experiment
{
    /// <summary>A step test: five minutes at rest under the usual flow of 15 ml/s, then fifteen under another.</summary>
    public static void Step(string flow, string log) =>
        Record([.. Enumerable.Range(0, 120).Select(row => (Invariant($"{row * Tank.SampleTime}"), row < 30 ? "15" : flow))], log);

    /// <summary>Applies the flows that <c>koopman excite</c> wrote.</summary>
    public static void Play(string experiment, string log) =>
        Record([.. File.ReadLines(experiment).Skip(1).Select(line => line.Split(',')).Select(cells => (cells[0], cells[1]))], log);

    /// <summary>Lets the simulated tank come to rest under the first flow. Then applies each, and logs it beside its reading.</summary>
    private static void Record((string Time, string Flow)[] flows, string log)
    {
        var tank = new SimulatedTank(seed: 1);
        for (int sample = 0; sample < 200; sample++)
        {
            tank.Write(Number(flows[0].Flow));
        }

        List<string> rows = ["time,base,ph"];
        foreach ((string time, string flow) in flows)
        {
            rows.Add(Invariant($"{time},{flow},{tank.Read():F3}"));
            tank.Write(Number(flow));
        }

        File.WriteAllLines(log, rows);
        Console.WriteLine($"Logged {rows.Count - 1} samples of the simulated tank in {log}");
    }

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
