namespace KoopmanDsl.Design.Tests.Tracking;

/// <summary>Simulated logs with a fault of the sensor or the actuator, from the log to the design or its refusal.</summary>
public class LogCauseTests
{
    [Theory]
    [InlineData("wrapped-angle.csv", "volts", "angle", "(--period angle=360).")]
    [InlineData("probe-error-codes.csv", "heat", "temp", "(--missing=85,-127).")]
    public void A_refusal_names_the_wrong_readings_and_nothing_else(string file, string input, string output, string cure)
    {
        var lifting = new LiftingSpec([new(input, -100, 100)], [new(output, -400, 400)]) { Model = SurrogateModel.Linear };
        string refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(lifting), Case(file, input, output))).Message;

        Assert.StartsWith($"No controller can be certified, most likely because of {file}, line ", refusal);
        Assert.EndsWith(cure, refusal);
    }

    [Fact]
    public void With_its_period_an_angle_is_taken_the_short_way_round()
    {
        const double Step = 0.02;
        var lifting = new LiftingSpec([new("volts", -6, 6)], [new("angle", 0, 360, 180) { Period = 360 }]) { Automatic = true };
        DataSet data = Case("wrapped-angle.csv", "volts", "angle", period: 360);
        TrackingController servo = ControllerDesign.Tune(new(lifting) { SampleTime = Step }, data);
        (var random, double angle, double speed) = (new Random(1), 350, 0);

        // Over the wrap and back, and then three times round in thirds.
        foreach (double target in (double[])[350, 380, 340, .. Enumerable.Range(1, 9).Select(third => 340.0 + (120 * third))])
        {
            (double low, double high) = (Math.Min(angle, target), Math.Max(angle, target));
            for (int sample = 0; sample < 250; sample++)
            {
                double reading = (angle + (0.2 * (random.NextDouble() - 0.5))) % 360;
                speed += 0.2 * ((60 * servo.Step(target % 360, reading)) - speed);
                angle += Step * speed;
                Assert.InRange(angle, low - 15, high + 15);
                Assert.Equal(default, servo.Status & (ControllerStatus.LostReading | ControllerStatus.OutOfRange));
            }

            Assert.Equal(target, angle, tolerance: 0.5);
        }
    }

    private static DataSet Case(string file, string input, string output, double? period = null) => DataSet.FromLog(
        new(file, [input], [output])
        {
            BaseFolder = Repository.Reference("cases"),
            Period = period is { } turn ? new Dictionary<string, double> { [output] = turn } : null,
        });
}
