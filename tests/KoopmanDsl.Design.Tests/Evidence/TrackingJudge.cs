using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Design.Tests;

/// <summary>Tunes a controller for a random case, and holds its certificate against the true plant.</summary>
internal static class TrackingJudge
{
    /// <summary>Nothing is declared but the input's limits.</summary>
    public static TrackingController Design(RandomCase sample) =>
        ControllerDesign.Tune(new(new([sample.Input], [new("y", -1e9, 1e9)]) { Automatic = true }), sample.Data);

    /// <summary>Whether, with no noise, the error goes to zero after a small step and load at each of nine rests in the range.</summary>
    public static bool Holds(RandomCase sample, TrackingController controller)
    {
        TrackedOutput range = ((TrackingLaw)controller.Result.Law).Tracked[0];
        double step = 0.005 * (range.Max - range.Min);
        double SetPoint(double rest) => sample.Plant.StaticOutput(rest + 0.003);
        double[] Within(int half) =>
        [
            .. Enumerable.Range(-half, (2 * half) + 1).Select(k => 0.88 * k / half)
                .Where(rest => Math.Min(SetPoint(rest) - range.Min, range.Max - SetPoint(rest)) >= step),
        ];

        // A narrow range can lie between the nine. One in which no rest is found at all counts as broken.
        double[] rests = Within(4) is [_, ..] usual ? usual : Within(40);
        return rests.Length > 0 && rests.All(rest =>
        {
            double setPoint = SetPoint(rest), error = double.PositiveInfinity;
            RandomPlant.Run run = sample.Plant.Start(null, rest);
            controller.Reset();
            controller.Record([rest], [run.Read()]);

            // A slow loop gets a longer run, for as long as its error keeps falling.
            for (int round = 0; round < 100; round++)
            {
                (double before, error, double first, double last) = (error, 0, double.NaN, 0);
                for (int k = 0; k < 300 + (4 * sample.Plant.SettlingTime); k++)
                {
                    double reading = run.Read();
                    last = controller.Step(setPoint, reading);
                    (error, first) = (Math.Max(error, Math.Abs(reading - setPoint)), k == 0 ? last : first);
                    run.Apply(last - 0.002);
                }

                if (error < 1e-3 * step && Math.Abs(last - first) < 1e-5)
                {
                    return true;
                }

                if (round > 1 && error > 0.9 * before)
                {
                    return false;
                }
            }

            return false;
        });
    }
}
