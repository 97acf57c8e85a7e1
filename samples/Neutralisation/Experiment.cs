using static System.FormattableString;

namespace Neutralisation;

/// <summary>Stands in for the data logger of the tutorial.</summary>
internal static class Experiment
{
    /// <summary>Applies the flows that <c>koopman excite</c> wrote to the simulated tank, and logs each beside its reading.</summary>
    public static void Play(string experiment, string log)
    {
        var tank = new SimulatedTank(seed: 1);
        List<string> rows = ["time,base,ph"];
        foreach (string[] cells in File.ReadLines(experiment).Skip(1).Select(line => line.Split(',')))
        {
            rows.Add(Invariant($"{cells[0]},{cells[1]},{tank.Read():F3}"));
            tank.Write(double.Parse(cells[1], System.Globalization.CultureInfo.InvariantCulture));
        }

        File.WriteAllLines(log, rows);
        Console.WriteLine($"Logged {rows.Count - 1} samples of the simulated tank in {log}");
    }
}
