using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design.Tests;

/// <summary>Simulated logs with the faults of real ones. Each design is judged on the plant that made its log.</summary>
public class CaseLogTests
{
    private static readonly Case Pulses = new("pulse-at-start/*.csv", new("heat", 0, 1), "temp", 0.2, new(700, 1100, 20, 8, 45));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_pulse_in_the_first_rows_gives_a_controller_of_the_right_sign(bool isDeclared)
    {
        Case pulses = Pulses with { Before = isDeclared ? 0 : null };
        TrackingController servo = pulses.Tune();

        Assert.InRange(pulses.Settling(servo, from: 58, to: 57.5), 0, 200);
        Assert.DoesNotContain(pulses.Data.GetWarnings().Concat(servo.Warnings), warning => warning.Kind is WarningKind.TwoLevels);
        Assert.DoesNotContain(servo.Warnings, warning => warning.Kind is WarningKind.Actuator);
    }

    [Fact]
    public void A_single_step_gives_a_design_for_its_range_that_beats_PI()
    {
        Case step = new("single-step.csv", new("valve", 0, 100), "temp", 0.5, new(1.5, 40, 3, 5, 20));
        TrackingController servo = step.Tune();
        CertifiedRange range = Figures(servo).SetPoints[0];

        Assert.Equal(65, range.Min, 0.5);
        Assert.Equal(87.5, range.Max, 0.5);
        Assert.InRange(step.Settling(servo, from: 72, to: 77), 0, 42);
    }

    [Fact]
    public void The_held_out_error_of_a_heat_up_is_of_the_size_of_its_sensors_steps()
    {
        Case heater = new("heat-and-cool.csv", new("pwm", 0, 1), "temp", 0.3, new(380, 150, 15, 6, 24));
        TrackingController servo = heater.Tune();

        Assert.InRange(ProcessFit.Run(heater.Lifting, heater.Data).HeldOutErrors[0], 0.25 / Math.Sqrt(12), 0.5);
        Assert.InRange(heater.Settling(servo, from: 120, to: 130), 0, Figures(servo).SettlingTime);
    }

    [Fact]
    public void A_relay_test_gives_a_promise_that_holds()
    {
        Case bed = new("relay-bed.csv", new("pwm", 0, 1), "temp", 0.3, new(100, 400, 15, 5, 22));
        TrackingController servo = bed.Tune();

        Assert.InRange(bed.Settling(servo, from: 57, to: 58), 0, Math.Min(Figures(servo).SettlingTime, 170));
    }

    [Fact]
    public void A_thermostats_history_gives_a_promise_that_holds()
    {
        Case home = new("home-history.csv", new("switch.heater", 0, 1), "sensor.room_temperature", 120, new(14, 9000, 900, 240, 13));
        TrackingController servo = home.Tune();

        Assert.InRange(home.Settling(servo, from: 19.5, to: 20), 0, Math.Min(Figures(servo).SettlingTime, 6960));
    }

    [Fact]
    public void A_drive_that_clips_is_not_taken_for_a_dead_time()
    {
        Case cooler = new("startup-under-pi.csv", new("drive", 0, 4000), "temp", 1, new(-0.02, 180, 3, 3, 40));
        ProcessModel model = ProcessFit.Run(cooler.Lifting, cooler.Data);
        ResponsePath path = model.Compact!.Value[0].Best[0];

        Assert.InRange(path.DeadTime, 1, 6);
        Assert.Equal(3100, model.Window.Signals[0].ToUser(path.Ceiling), 100.0);
        Assert.InRange(cooler.Settling(cooler.Tune(), from: 10, to: 9.5), 0, 50);
    }

    [Fact]
    public void A_large_model_does_not_win_by_fitting_a_load_that_wandered_under_a_few_bumps()
    {
        Case bumps = new("bumps-under-load.csv", new("u", 0, 100), "y", 1, new(0.97, 132, 18.6, 8, 0));
        TrackingController servo = bumps.Tune();

        Assert.InRange(bumps.Settling(servo, from: 45, to: 46), 0, 8 * (8 + (18.6 / 2)));
    }

    [Fact]
    public void Ramps_and_steps_of_a_motor_with_friction_give_a_design()
    {
        // The speed is averaged over 0.1 s, which is near enough a lag of 0.03 s and a dead time of 0.02 s. Friction is a load here.
        Case motor = new("ramps-and-steps.csv", new("volts", -12, 12), "speed", 0.005, new(0.5, 0.06, 0.03, 0.06, -0.3));

        Assert.InRange(motor.Settling(motor.Tune(), from: 1.5, to: 2), 0, 0.55);
    }

    [Theory]
    [InlineData("sticky-valve.csv", "valve", 5, 0.8, 120, 30, 30, 65)]
    [InlineData("probe-error-codes.csv", "heat", 10, 0.5, 600, 60, 20, 45)]
    public void A_sticking_valve_or_a_few_error_codes_leave_a_good_design(
        string file, string input, double sampleTime, double gain, double lag, double second, double level, double from)
    {
        Case plant = new(file, new(input, 0, 100), "temp", sampleTime, new(gain, lag, second, 20, level));

        // A plain PI takes some eight times the dead time and half the second lag.
        Assert.InRange(plant.Settling(plant.Tune(), from, from + 1), 0, 8 * (20 + (second / 2)));
    }

    private static TrackingFigures Figures(TrackingController servo) =>
        TrackingFigures.FromJson(servo.Result.Extras.Single(extra => extra.Name == TrackingDesigner.FiguresMember).Value);

    /// <summary>y = Level + Gain·e^(−DeadTime·s)·u / ((Lag·s + 1)(Second·s + 1)), in seconds.</summary>
    private sealed record Truth(double Gain, double Lag, double Second, double DeadTime, double Level);

    private sealed record Case(string File, Signal Input, string Output, double SampleTime, Truth Plant)
    {
        public double? Before { get; init; }

        public LiftingSpec Lifting => new([Input with { Name = "u" }], [new("y", -1e3, 1e3)]) { Automatic = true };

        public DataSet Data => DataSet.FromLog(new(Repository.Reference($"cases/{File}"), [Input.Name], [Output])
        {
            Time = Input.Name == "switch.heater" ? null : "time",
            SampleTime = SampleTime,
            Before = Before is { } before ? new Dictionary<string, double> { [Input.Name] = before } : null,
        });

        public TrackingController Tune() => ControllerDesign.Tune(new(Lifting) { SampleTime = SampleTime }, Data);

        /// <summary>The seconds in which the true plant settles to 5 % of a step from rest.</summary>
        public double Settling(TrackingController servo, double from, double to)
        {
            const int Parts = 10;
            double rest = (from - Plant.Level) / Plant.Gain, first = rest, second = rest, settling = 0;
            Queue<double> line = new(Enumerable.Repeat(rest, (int)Math.Round(Parts * Plant.DeadTime / SampleTime)));
            servo.Record([rest], [from]);
            servo.Step(from, from);
            for (double time = 0; time < 10 * (Plant.Lag + Plant.Second + Plant.DeadTime); time += SampleTime)
            {
                double y = Plant.Level + (Plant.Gain * second), u = servo.Step(to, y);
                settling = Math.Abs(y - to) <= 0.05 * Math.Abs(to - from) ? settling : time + SampleTime;
                for (int part = 0; part < Parts; part++)
                {
                    line.Enqueue(u);
                    first += (line.Dequeue() - first) * (1 - Math.Exp(-SampleTime / Parts / Plant.Lag));
                    second += (first - second) * (1 - Math.Exp(-SampleTime / Parts / Plant.Second));
                }
            }

            return settling;
        }
    }
}
