using System.Diagnostics;
using Tanks;

if (args is ["record", var path])
{
    SimulatedTanks.Record(path);
    return 0;
}

const int Samples = 61, PrintEvery = 6;

Console.WriteLine($"{Regulator.Certificate}\n\ntime (s)  level 1  level 2  pump 1  pump 2        V");
var tanks = new SimulatedTanks(level1: 16, level2: 24, seed: 2);
var regulator = new Regulator();
double[] levels = new double[2], pumps = new double[2];
using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Rig.SampleTime));
var clock = Stopwatch.StartNew();
for (int k = 0; k < Samples; k++)
{
    tanks.Read(levels);
    regulator.Step(levels, pumps);
    tanks.Write(pumps);
    if (k % PrintEvery == 0)
    {
        Console.WriteLine(
            $"{clock.Elapsed.TotalSeconds,8:F2}{levels[0],9:F2}{levels[1],9:F2}{pumps[0],8:F2}{pumps[1],8:F2}{regulator.Level,9:F4}  "
            + (regulator.IsCertified ? "certified" : "no guarantee"));
    }

    await timer.WaitForNextTickAsync();
}

bool settled = regulator.Level <= Regulator.Certificate.UltimateLevel;
Console.WriteLine(settled ? "\nThe simulated tanks have settled under the ultimate level." : "\nThe simulated tanks have not settled.");
return settled ? 0 : 1;
