using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Design.Tests;

/// <summary>Holds a certificate against the true plant.</summary>
internal static class ClosedLoop
{
    /// <summary>From starts inside the region, the assumption holds, V falls as certified and the unclamped law keeps its bounds.</summary>
    public static void AssertCertificateHolds(PlantEquations plant, Controller controller, int delay, double noise = 0)
    {
        var random = new Random(11);
        double factor = Math.Pow(controller.Certificate.DecayRate, 2), offset = (1 - factor) * controller.Certificate.UltimateLevel.Value;
        int runs = 0, samples = 0, alarms = 0;
        for (int draw = 0; draw < 20_000 && runs < 50; draw++)
        {
            double[] state = plant.Start(controller, delay, random, shrink: draw < 10_000 ? 1 : 0.3, noise);
            runs += controller.IsCertified ? 1 : 0;
            for (int step = 0, steps = controller.IsCertified ? 100 : 0; step < steps && controller.Level > 1e-18; step++)
            {
                double before = controller.Level;
                double[] input = plant.Close(controller, state, random, noise);
                (samples, alarms) = (samples + 1, alarms + (controller.IsCertified ? 0 : 1));
                Assert.InRange(controller.Level, 0, (factor * before) + offset);
                Assert.All(plant.Inputs.Zip(input), pair => Assert.True(pair.First.Min < pair.Second && pair.Second < pair.First.Max));
            }
        }

        // 500 held-out windows leave a new one a chance of 0.6 % to break the bound.
        Assert.Equal(50, runs);
        Assert.InRange(alarms, 0, 0.006 * samples);
    }

    public static double ShareOfStartsInside(PlantEquations plant, Controller controller, int delay)
    {
        var random = new Random(12);
        return Enumerable.Range(0, 20_000).Average(_ =>
        {
            plant.Start(controller, delay, random);
            return controller.IsCertified ? 1.0 : 0.0;
        });
    }

    /// <summary>The samples until the first state stays within 2 % of where it started, under the controller or with no input.</summary>
    public static double MedianSettlingTime(PlantEquations plant, Controller controller, int delay, bool isClosed)
    {
        var random = new Random(14);
        return Enumerable.Range(0, 15).Select(_ =>
        {
            double[] state = plant.Start(controller, delay, random);
            (double band, double settled) = (0.02 * Math.Abs(state[0]), 0);
            for (int step = 1; step <= 600; step++)
            {
                settled = Math.Abs(state[0]) > band ? step : settled;
                if (isClosed)
                {
                    plant.Close(controller, state);
                }
                else
                {
                    plant.Step(state, [0]);
                }
            }

            return settled;
        }).Median();
    }

    public static int ConvergedOfHundred(PlantEquations plant, Controller controller, int delay)
    {
        var random = new Random(13);
        return Enumerable.Range(0, 100).Count(_ =>
        {
            double[] state = plant.Start(controller, delay, random);
            for (int step = 0; step < 1000; step++)
            {
                plant.Close(controller, state);
                if (state.All(value => Math.Abs(value) < 1e-5) && controller.Level < 1e-6)
                {
                    return true;
                }
            }

            return false;
        });
    }
}
