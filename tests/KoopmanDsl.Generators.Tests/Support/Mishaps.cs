using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Spoils a healthy run with spells of every kind of fault, of manual and of misapplied inputs, and with resets.</summary>
internal sealed class Mishaps(LoopInterface signals, Random random)
{
    private static readonly double[] BadValues =
        [double.NaN, double.NaN, double.PositiveInfinity, double.NegativeInfinity, -9999, 1e6, 1e30, -3e38, 0, 1e-40];

    /// <summary>Spells of different kinds overlap. A run starts from a reset, and some start in a spell.</summary>
    public Scan[] Spoil(IEnumerable<Scan> healthy)
    {
        Scan[] scans = [.. healthy];
        for (int spells = random.Next(4 + (scans.Length / 12)); spells > 0; spells--)
        {
            int start = random.Next(3 * spells) == 0 ? 0 : random.Next(scans.Length);
            int end = Math.Min(scans.Length, start + random.GetItems([1, 1, 1, 2, 5, 20, 90], 1)[0]);
            Func<Scan, Scan> spoil = Spell(scans[start]);
            for (int k = start; k < end; k++)
            {
                scans[k] = spoil(scans[k]);
            }
        }

        scans[0] = scans[0] with { Resets = true };
        return scans;
    }

    private static double[] With(double[] values, int index, Func<double, double> change) =>
        [.. values.Select((value, i) => i == index ? change(value) : value)];

    private Func<Scan, Scan> Spell(Scan first)
    {
        (int reading, int setPoint) = (random.Next(signals.Readings.Count), random.Next(signals.SetPoints.Count));
        (double bad, double[] inputs) = (Bad(), Inputs());
        double offset = random.Draw(1)[0] * (signals.Readings[reading].Max - signals.Readings[reading].Min);
        return random.Next(11) switch
        {
            0 => scan => scan with { Readings = With(scan.Readings, reading, _ => bad) },
            1 => scan => scan with { Readings = [.. scan.Readings.Select(_ => Bad())] },
            2 => scan => scan with { Invalid = reading },
            3 => scan => scan with { Readings = With(scan.Readings, reading, _ => first.Readings[reading]) },
            4 => scan => scan with { Readings = With(scan.Readings, reading, y => y + offset) },
            5 => scan => scan with { SetPoints = With(scan.SetPoints, setPoint, _ => bad) },
            6 => scan => scan with { Manual = inputs },
            7 => scan => scan with { Manual = Inputs() },
            8 or 9 => scan => scan with { Applied = Inputs() },
            _ => scan => scan with { Resets = random.Next(4) == 0 },
        };
    }

    private double Bad() => random.GetItems(BadValues, 1)[0];

    /// <summary>Some are beyond their limits, and some are bad.</summary>
    private double[] Inputs()
    {
        double Draw(SignalDeclaration input) => input.Min + ((input.Max - input.Min) * ((1.4 * random.NextDouble()) - 0.2));
        return [.. signals.Inputs.Select(input => random.Next(6) == 0 ? Bad() : Draw(input))];
    }
}
