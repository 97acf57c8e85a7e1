using Chaos;

const int FreeSamples = 40, TamedSamples = 20;

// The controller follows the chaos in manual for a while, and then until the window is in its region.
(Tamer tamer, SimulatedMap map, List<double> readings) = (new(), new(0.2, 0.1), []);
while (readings.Count < FreeSamples || Tamer.LevelAt([0, map.Before, map.Now]) > 1)
{
    readings.Add(map.Now);
    tamer.Record(0, map.Now);
    map = map.Next(0);
}

int takeover = readings.Count;
for (int sample = 0; sample < TamedSamples; sample++)
{
    readings.Add(map.Now);
    map = map.Next(tamer.Step(map.Now));
}

Console.WriteLine($"{Tamer.Certificate}\n");
Console.WriteLine($"The quadratic law certifies {Tamer.Certificate.Coverage:P0} of the log's starts.");
Console.WriteLine($"A linear law certifies {LinearTamer.Certificate.Coverage:P0}.");
Console.WriteLine($"On the simulated map, y went from {readings[takeover]:F2} to {map.Now:0e0} in {TamedSamples} samples.");

// The manual's figure is made by: dotnet run -c Release --project samples/Chaos -- docs/images/chaos.svg
string path = args is [var given] ? given : Path.Combine("artifacts", "chaos.svg");
Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
File.WriteAllText(path, Figure.Of(readings, takeover));
Console.WriteLine($"\nWrote {path}");
