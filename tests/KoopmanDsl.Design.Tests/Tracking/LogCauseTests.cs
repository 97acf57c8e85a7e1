using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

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

    [Fact]
    public void A_sticking_valve_is_named_on_its_design()
    {
        var lifting = new LiftingSpec([new("valve", 0, 100, 50)], [new("temp", 40, 100, 70)]) { Automatic = true };
        TrackingController servo = ControllerDesign.Tune(new(lifting) { SampleTime = 5 }, Case("sticky-valve.csv", "valve", "temp"));

        Warning warning = Assert.Single(servo.Warnings, warning => warning.Kind == WarningKind.Actuator);
        Assert.Matches("^The actuator of 'valve' seems to stick: its command can move by about [12] before", warning.Message);
        Assert.Contains("an actuator does not follow its command", servo.Certificate.ToString().ReplaceLineEndings(" "));
    }

    [Fact]
    public void A_clipped_drive_is_named_until_its_limit_is_declared()
    {
        IEnumerable<Warning> With(double limit)
        {
            var lifting = new LiftingSpec([new("drive", 0, limit, 2000)], [new("temp", -30, 50)]) { Automatic = true };
            return ControllerDesign.Tune(new(lifting), Case("startup-under-pi.csv", "drive", "temp")).Warnings
                .Where(warning => warning.Kind == WarningKind.Actuator);
        }

        Assert.Contains(
            "seems to clip: commands above about 3100 have no further effect. Make that its upper limit (--limits drive=0:3100)",
            Assert.Single(With(limit: 4000)).Message);
        Assert.Empty(With(limit: 3100));
    }

    [Theory]
    [InlineData("straight", null, 0)]
    [InlineData("curved", null, 0)]
    [InlineData("floor", "ClipsBelow", 35)]
    [InlineData("backlash", "Sticks", 3)]
    public void A_fault_is_told_from_a_curve_and_is_stored_with_the_model(string actuator, string? kind, double size)
    {
        var random = new Random(1);
        (double[] u, double[] y, double position, double state, double load) = (new double[1200], new double[1200], 50, 50, 0);
        for (int k = 0; k < u.Length; k++)
        {
            u[k] = k < 40 ? 50 : k % 40 == 0 ? 20 + (60 * random.NextDouble()) : u[k - 1];
            double late = u[Math.Max(k - 4, 0)];
            position = actuator switch
            {
                "curved" => late + ((late - 50) * (late - 50) / 150),
                "floor" => Math.Max(late, 35),
                "backlash" => Math.Clamp(position, late - 3, late + 3),
                _ => late,
            };
            y[k] = state + (0.4 * (random.NextDouble() - 0.5));
            (state, load) = (state + ((position + load - state) / 12), (0.995 * load) + (0.1 * (random.NextDouble() - 0.5)));
        }

        var lifting = new LiftingSpec([new("u", 0, 100, 50)], [new("y", 0, 100, 50)]) { Automatic = true };
        ProcessModel model = ProcessFit.Run(lifting, DataSet.FromEpisodes(1, 1, [new(u, y)]));

        Assert.Equal(kind is null ? [] : [kind], model.Faults.Select(fault => fault.Kind.ToString()));
        Assert.All(model.Faults, fault => Assert.Equal(size, fault.Size, tolerance: 1));
        Assert.Equal(model.Faults, ProcessModel.FromJson(model.ToJson(), 1, 0, 1, 0).Faults);
    }

    [Fact]
    public void A_refusal_names_a_faulty_actuator()
    {
        // The reading is noise alone, so no law can be proven.
        var random = new Random(1);
        double[] u = [.. Enumerable.Range(0, 600).Select(k => Math.Sin(k / 20 * 7.0))], y = [.. u.Select(_ => random.NextDouble())];
        var lifting = new LiftingSpec([new("u", -1, 1)], [new("y", -1, 2)]) { Automatic = true };
        var data = DataSet.FromEpisodes(1, 1, [new(u, y)]);
        ProcessModel model = ProcessFit.Run(lifting, data) with { Faults = [new(0, ActuatorFaultKind.Sticks, 2)] };

        Assert.StartsWith(
            "No law could be proven. The actuator of 'u' seems to stick",
            Assert.Throws<KoopmanException>(() => Tuned.Of(new(lifting), model, data)).Message);
    }

    private static DataSet Case(string file, string input, string output, double? period = null) => DataSet.FromLog(
        new(file, [input], [output])
        {
            BaseFolder = Repository.Reference("cases"),
            Period = period is { } turn ? new Dictionary<string, double> { [output] = turn } : null,
        });
}
