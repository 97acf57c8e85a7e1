using KoopmanDsl.Identification.Liftings;

namespace KoopmanDsl.Design.Tests;

/// <summary>Designs a regulator for a random case, and holds its certificate against the true plant, noise and all.</summary>
internal static class RegulatorJudge
{
    private const int Starts = 10;

    /// <summary>The window is as long as the order and dead time that show. Nothing is declared of a hidden mode.</summary>
    public static Controller Design(RandomCase sample, bool usesPresentReading)
    {
        int delay = sample.Plant.Order + sample.Plant.DeadTime;
        bool isCurved = sample.Plant.IsCurved && delay <= 2;
        var lifting = new LiftingSpec([sample.Input], [sample.Output])
        {
            Delay = delay,
            Degree = isCurved ? 2 : 1,
            Model = isCurved ? SurrogateModel.Bilinear : SurrogateModel.Linear,
        };
        return ControllerDesign.Run(new(lifting) { UsesPresentReading = usesPresentReading }, sample.Data);
    }

    /// <summary>Whether, from starts in the region, every sample has V⁺ ≤ λ²V + (1 − λ²)·level.</summary>
    public static bool Holds(RandomCase sample, Controller regulator)
    {
        var random = new Random(~sample.Seed);
        double factor = Math.Pow(regulator.Certificate.DecayRate, 2), offset = (1 - factor) * regulator.Certificate.UltimateLevel.Value;
        for (int draw = 0, starts = 0; starts < Starts; draw++)
        {
            // A few random steps, ever smaller until some end in the region. So this ends, unless even the plant's rest is outside.
            RandomPlant.Run run = sample.Plant.Start(random);
            regulator.Reset();
            for (int step = 0; step < 4; step++)
            {
                double input = Math.Pow(0.97, draw) * ((2 * random.NextDouble()) - 1);
                for (int held = random.Next(3, (int)sample.Plant.ApparentSettlingTime); held > 0; held--)
                {
                    regulator.Record([input], [run.Read()]);
                    run.Apply(input);
                }
            }

            // The promise is about the law's own inputs, and with the present reading the last of those steps is still to show.
            if (regulator.Lifting.Layout().UsesPresentReading)
            {
                run.Apply(regulator.Step(run.Read()));
            }

            starts += regulator.Level <= 1 ? 1 : 0;
            for (int k = 0; k < 200 + (3 * sample.Plant.SettlingTime) && regulator.Level is <= 1 and var before; k++)
            {
                run.Apply(regulator.Step(run.Read()));
                if (!(regulator.Level <= (factor * before) + offset))
                {
                    return false;
                }
            }

            if (draw > 1000)
            {
                return false;
            }
        }

        return true;
    }
}
