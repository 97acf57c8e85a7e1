using System.Numerics;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

/// <summary>Compact models, held against closed forms and against the plants that made their logs.</summary>
public class CompactModelTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_sampled_path_has_the_step_response_of_its_transfer_function()
    {
        // (1 − 4s)·e^(−2.3s) / ((10s + 1)(3s + 1)), by partial fractions.
        var path = new SampledPath(new(1, 2.3, 0, 13, 30.0 / 13, -4));
        static double Truth(double t) => t < 0 ? 0 : 1 - (14.0 / 7 * Math.Exp(-t / 10)) + (7.0 / 7 * Math.Exp(-t / 3));

        Assert.All(Enumerable.Range(0, 40), k => Assert.Equal(Truth(k - 2.3), path.StepResponse(k), 1e-10));
        Complex sum = Enumerable.Range(0, 400).Select(k => (Truth(k - 2.3) - Truth(k - 3.3)) * Complex.FromPolarCoordinates(1, -0.2 * k))
            .Aggregate(Complex.Add);
        Assert.Equal(0, (sum - path.At(0.2)).Magnitude, 1e-10);
    }

    [Fact]
    public void The_load_filter_gives_the_likelihood_of_the_full_covariance()
    {
        // The filter settles after some seventy blocks, and runs four at a time from then on.
        const int Blocks = 131;
        (double pole, double corner) = (Math.Exp(-1.0 / 5), 0.3);
        double walk = corner * Math.Sqrt((corner * corner) + ((1 - pole) * (1 - pole)));
        Matrix<double> load = Matrix<double>.Build.Dense(
            Blocks, Blocks, (k, j) => k > j + 1 ? walk * (1 - Math.Pow(pole, k - j - 1)) / (1 - pole) : 0);
        var covariance = (load.TransposeAndMultiply(load) + Matrix<double>.Build.DenseIdentity(Blocks)).Cholesky();
        double[] errors = Noise(Blocks, 1), white = [.. errors];
        var filter = new LoadFilter(5, corner, 0, Blocks);
        filter.Whiten(white);

        Assert.Equal(covariance.DeterminantLn, filter.LogDeterminant(Blocks), 1e-9);
        Assert.Equal(covariance.Solve(CreateVector.Dense(errors)) * CreateVector.Dense(errors), white.Sum(x => x * x), 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.9)]
    public void A_model_is_a_window_at_any_pole(double pole)
    {
        ProcessWindow window = new(1, 0, 3, pole, [new(0, 1, DeadTime: 4), new(0, 1)]);
        double[] slopes = new WindowForm(window, 0, [new(2, 4, 0, 26, 120.0 / 26, 0)]).Slopes, registers = new double[window.Registers];
        double y = 0;
        for (int k = 1; k < 150; k++)
        {
            window.Push(registers, 0, 1);
            window.Push(registers, 1, y);
            y = slopes.Zip(registers, (slope, entry) => slope * entry).Sum();
            double t = Math.Max(k - 4, 0);
            Assert.Equal(2 * (1 - (((20 * Math.Exp(-t / 20)) - (6 * Math.Exp(-t / 6))) / 14)), y, 0.002);
        }
    }

    [Fact]
    public void One_step_with_spikes_and_a_drift_gives_the_plant_and_the_allowed_plants_lie_about_it()
    {
        double[] u = Step(500, 60), y = [.. Sum(Lag(u, 2, 40, 7), Noise(500, 0.01)).Select((value, k) => value + (2e-4 * k))];
        (y[0], y[90], y[91], y[400]) = (9, -5, -5, 4);
        ProcessModel model = Fit([u], [y]);
        ResponsePath best = InUserUnits(model, 0, 0);

        Assert.Equal(2, best.Gain, 0.1);
        Assert.Equal(7, best.DeadTime, 1.0);
        Assert.Equal(40, best.Slowest, 3.0);
        Assert.InRange(model.HeldOutErrors[0], 0.009, 0.02);
        Assert.InRange(7, model.Compact!.Value[0].Plants.Min(p => p[0].DeadTime), model.Compact.Value[0].Plants.Max(p => p[0].DeadTime));
        Assert.Equal(model, ProcessModel.FromJson(JsonReader.Parse(model.ToJson().ToString()), 1, 0, 1, 0));
    }

    [Fact]
    public void One_step_of_each_input_gives_each_path_its_own_dead_time()
    {
        double[] a = Step(600, 30), b = Step(600, 300);
        double[] y = Sum(Lag(a, 1, 30, 4), Lag(b, 0.4, 50, 25), Noise(600, 0.005));
        ProcessModel model = Fit([a, b], [y, Sum(Lag(a, 0.3, 40, 20), Lag(b, -0.8, 20, 2), Noise(600, 0.005))]);

        Assert.All(
            ((int Output, int Input, double Gain, double DeadTime)[])[(0, 0, 1, 4), (0, 1, 0.4, 25), (1, 0, 0.3, 20), (1, 1, -0.8, 2)],
            truth =>
            {
                Assert.Equal(truth.Gain, InUserUnits(model, truth.Output, truth.Input).Gain, 0.02);
                Assert.Equal(truth.DeadTime, InUserUnits(model, truth.Output, truth.Input).DeadTime, 1.5);
            });
    }

    [Fact]
    public void Outputs_whose_lags_differ_widely_get_a_law_from_a_few_steps_of_each_input()
    {
        // Two heaters side by side. The first also warms the second's sensor, slowly.
        double[] Levels(params (int Rows, double Level)[] holds) => [.. holds.SelectMany(hold => Enumerable.Repeat(hold.Level, hold.Rows))];
        double[] a = Levels((10, 0), (190, 1), (200, 0.05), (200, 0.7)), b = Levels((100, 0), (200, 0.5), (200, 0.8), (100, 0.1));
        double[] first = Sum(Lag(Lag(a, 1.6, 140, 3), 1, 15, 0), Noise(600, 0.003));
        double[] second = Sum(Lag(Lag(Lag(a, 1.3, 110, 0), 1, 160, 0), 1, 160, 0), Lag(b, 0.3, 125, 0), Noise(600, 0.003));
        TrackingController servo = ControllerDesign.Tune(new(Signals(2, 2)), Data([a, b], [first, second]));
        (double[] x, double[] u, Queue<double> line) = (new double[6], new double[2], new([0, 0, 0]));
        for (int k = 0; k < 2000; k++)
        {
            servo.Step([0.5, 0.5], [x[1], x[4] + x[5]], u);
            line.Enqueue(u[0]);
            double[] aims = [1.6 * line.Dequeue(), x[0], 1.3 * u[0], x[2], x[3], 0.3 * u[1]], lags = [140, 15, 110, 160, 160, 125];
            x = [.. x.Select((state, i) => state + ((aims[i] - state) / lags[i]))];
        }

        Assert.Equal(0.5, x[1], 0.005);
        Assert.Equal(0.5, x[4] + x[5], 0.005);
    }

    [Fact]
    public void A_compact_model_is_proven_where_an_output_that_is_only_read_rings_beside_one_that_integrates()
    {
        // Bemporad and Mosca's servo with a flexible shaft: the load's angle, and the shaft's torque in hundreds.
        static double[] Flow(double[] x, double[] u) =>
            [x[1], (-51.208 * x[0]) - x[1] + (2.5604 * x[2]), x[3], (128.02 * x[0]) - (6.401 * x[2]) - (10.2 * x[3]) + u[0]];
        SimulatedProcess shaft = new("shaft", Flow, x => [x[0], (12.802 * x[0]) - (0.6401 * x[2])], new double[4])
        {
            SampleTime = 0.1,
            Substeps = 4,
            Low = [-220],
            High = [220],
            Noise = 0.002,
            Rows = 800,
            Hold = (2, 20),
            Points = [[0, 0], [0.2, 1]],
            Dwell = 100,
        };
        (TrackingSpec spec, DataSet data) = (new(shaft.Lifting()) { Controlled = ["y1"] }, shaft.Experiment(1));
        ProcessModel model = ProcessFit.Run(spec.Lifting, data);
        TrackingStepper servo = new(Tuned.Of(spec, model, data).Law);
        var run = shaft.Programme((setPoints, readings) => servo.Step(setPoints[..1], readings));

        Assert.NotNull(model.Compact);
        Assert.Equal(0.2, run[^1].Output[0], 0.01);

        // Only the large model ties the torque to the angle, which a law needs to damp the shaft. So it has the first turn.
        Assert.DoesNotContain("compact", ControllerDesign.Tune(spec, data).Certificate.ToString());
    }

    [Fact]
    public void A_pulse_at_the_start_of_a_long_log_is_not_called_a_sine()
    {
        double[] u = [.. Enumerable.Range(0, 12_000).Select(k => k is > 1 and < 5 ? 1.0 : 0)];
        TrackingSpec spec = new(Signals(1, 1) with { Automatic = false, Delay = 2, Degree = 1 });

        Assert.Contains(
            "record a larger step",
            Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(spec, Data([u], [Noise(u.Length, 0.1)]))).Message);
    }

    [Fact]
    public void A_fast_log_needs_no_thinning()
    {
        double[] u = Step(40_000, 4000);
        ResponsePath best = InUserUnits(Fit([u], [Sum(Lag(u, 2, 6000, 100), Noise(40_000, 0.02))]), 0, 0);

        Assert.Equal(6000, best.Slowest, 100.0);
        Assert.Equal(100, best.DeadTime, 20.0);
    }

    [Fact]
    public void The_slope_set_covers_every_allowed_plant_between_the_frequencies_that_it_was_made_on()
    {
        double[] u = Step(300, 40);
        ProcessModel model = Fit([u], [Sum(Lag(Lag(u, 1, 30, 5), 1, 6, 0), Noise(300, 0.02))]);
        (ProcessWindow window, CompactResponse response) = (model.Window, model.Compact!.Value[0]);
        (var form, Matrix<double> spread) = (new WindowForm(window, 0, response.Best), SlopeBound.Of(window, 0, response));
        double Share(ResponsePath plant, double frequency)
        {
            Complex gain = plant.Gain * new SampledPath(plant).At(frequency);
            var entries = new Complex[window.Size];
            for (int age = 0; age < window.Delay; age++)
            {
                Complex entry = form.Filtered([.. new double[age], 1], frequency);
                entries[window.Entry(0, age)] = entry * Complex.FromPolarCoordinates(1, -frequency * window.Signals[0].DeadTime);
                entries[window.Entry(1, age)] = entry * gain;
            }

            double bound = spread.EnumerateIndexed().Sum(w => w.Item3 * (Complex.Conjugate(entries[w.Item1]) * entries[w.Item2]).Real);
            return form.Error(0, gain, frequency).Magnitude / Math.Sqrt(bound);
        }

        // It is tight as well: some plant is at its edge.
        Assert.InRange(response.Plants.Max(plant => Enumerable.Range(0, 500).Max(f => Share(plant[0], 3 * Math.Pow(0.98, f)))), 0.95, 1.05);
    }

    [Fact]
    public void A_step_before_the_first_row_is_refused_until_the_input_before_it_is_declared()
    {
        using var folder = new ScratchFolder();
        double[] y = Sum(Lag([0, .. Enumerable.Repeat(50.0, 400)], 1, 60, 8)[1..], Noise(400, 0.1));
        string path = Path.Combine(folder.Path, "heat-up.csv");
        File.WriteAllLines(path, y.Select(value => FormattableString.Invariant($"50,{20 + value}")).Prepend("u,y"));
        (LogOptions log, LiftingSpec lifting) = (new(path, ["u"], ["y"]), Signals(1, 1) with { Inputs = [new("u", 0, 100)] });
        DataSet declared = DataSet.FromLog(log with { Before = new Dictionary<string, double> { ["u"] = 0 } });
        KoopmanException refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(new(lifting), DataSet.FromLog(log)));

        Assert.Contains("--before u=", refusal.Message);
        Assert.Equal(1, InUserUnits(ProcessFit.Run(lifting, declared), 0, 0).Gain, 0.01);
        Assert.True(ControllerDesign.Tune(new(lifting), declared).Certificate.IsVerified);
    }

    [Fact]
    public void A_log_that_begins_during_a_response_and_cannot_show_the_gain_asks_what_came_before()
    {
        // The input went from 0 to 10 just before the log, and the one step in it, a tenth as large, comes at once.
        double[] u = [0, 10, 10, 10, .. Enumerable.Repeat(9.0, 300)];
        DataSet data = Data([u[1..]], [Sum(Lag(u, 1, 40, 10)[1..], Noise(303, 0.05))]);

        Assert.Contains("--before u0=", Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(new(Signals(1, 1)), data)).Message);
    }

    [Fact]
    public void A_step_that_no_shape_fits_to_the_last_digit_of_a_quiet_sensor_is_not_taken_for_a_load()
    {
        // A propeller lifts an arm with dry friction, which first recoils. It comes to rest at about 0.8.
        (double[] u, double[] y, double angle, double speed, double thrust) = (Step(3000, 160), Noise(3000, 1e-4), 0, 0, 0);
        for (int k = 0; k < y.Length; k++)
        {
            y[k] += angle - (k > 160 ? 0.05 * Math.Exp((160 - k) / 40.0) * Math.Sin((k - 160) / 12.0) : 0);
            thrust += (u[k] - thrust) / 30;
            speed += 1e-4 * ((0.7 * thrust) - Math.Sin(angle) - (10 * speed) - (0.04 * Math.Tanh(1e4 * speed)));
            angle += speed;
        }

        ResponsePath best = InUserUnits(Fit([u], [y]), 0, 0);

        Assert.Equal(y[^1], best.Gain, 0.1);
        Assert.Equal(y.Max(), best.Gain * new SampledPath(best).StepResponse(Array.IndexOf(y, y.Max()) - 160), 0.15);
    }

    [Fact]
    public void A_slow_lag_that_a_lead_takes_back_does_not_slow_the_loop()
    {
        // Two slow lags side by side start off as one does, so only the dead time of 6 samples and the noise limit the loop.
        double[] u = Step(3000, 100);
        DataSet data = Data([u], [Sum(Lag(u, 0.6, 900, 6), Lag(u, 0.4, 200, 6), Noise(3000, 0.001))]);
        ProcessModel model = ProcessFit.Run(Signals(1, 1), data);

        Assert.Equal(2, model.Compact!.Value[0].Best[0].Order);
        Assert.InRange(-1 / Math.Log(model.Window.Pole), 1, 30);
    }

    [Fact]
    public void A_dead_time_that_is_held_at_zero_can_be_stored()
    {
        double[] u = Step(100, 10);
        ProcessLog log = ProcessLog.Read(Signals(1, 1), Data([u], [u]), default);
        var blocks = new BlockedLog(log, new(1, 0, 1, 0, [new(0, 1), new(0, 1)]), 1, 1);
        ResponsePath path = new PathGuess(Shape.Lag, Lag: 5).Moved(PathParameter.DeadTime, 1e-31, blocks).Path;

        Assert.Equal(0, ResponsePath.FromJson(path.ToJson()).DeadTime);
    }

    [Theory]
    [InlineData("time")]
    [InlineData(null)]
    public void Lost_readings_and_late_stamps_do_not_cut_a_step_off_from_its_response(string? time)
    {
        double[] u = Step(900, 200), y = Sum(Lag(u, 2, 100, 30), Noise(900, 0.01));
        string Line(int k) => (time is null ? "" : FormattableString.Invariant($"{k + (k % 50 == 0 ? 0.45 : k % 50 == 49 ? -0.1 : 0)},"))
            + FormattableString.Invariant($"{u[k]},{(k % 70 is 3 or 4 or 5 ? double.NaN : y[k])}");
        using var folder = new ScratchFolder();
        DataSet data = Logged(folder, Enumerable.Range(0, 900).Select(Line).Prepend(time is null ? "u,y" : "time,u,y"), time);
        ResponsePath best = InUserUnits(ProcessFit.Run(Signals(1, 1), data), 0, 0);

        Assert.Equal(2, best.Gain, 0.03);
        Assert.Equal(30, best.DeadTime, 2.0);
        Assert.Equal(100, best.Slowest, 3.0);
    }

    [Theory]
    [InlineData(3, 0, 1)]
    [InlineData(3, 1, 2)]
    [InlineData(200, 0, 2)]
    [InlineData(-300, 0, 2)]
    public void Only_a_short_gap_with_no_jump_is_bridged(int pause, double jump, int episodes)
    {
        string Line(int k) => FormattableString.Invariant($"{k + (k < 300 ? 0 : pause)},1,{(k / 600.0) + (k < 300 ? 0 : jump)}");
        using var folder = new ScratchFolder();
        DataSet data = Logged(folder, Enumerable.Range(0, 600).Select(Line).Prepend("time,u,y"), "time");
        var log = ProcessLog.Read(Signals(1, 1), data, default);

        Assert.Equal((episodes, episodes == 1 ? 600 + pause : 600), (log.Episodes.Count, log.Rows));
    }

    [Fact]
    public void A_dead_time_that_is_too_long_for_the_law_is_named()
    {
        double[] u = Step(2000, 200);
        DataSet data = Data([u], [Sum(Lag(u, 2, 80, 300), Noise(2000, 0.002))]);
        KoopmanException refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(new(Signals(1, 1)), data));

        Assert.Matches("dead time of 'u0' is (299|300) samples, which is too long for the law.*--every 10", refusal.Message);
    }

    [Fact]
    public void Inputs_that_always_move_together_are_named()
    {
        double[] a = Step(300, 50);
        DataSet data = Data([a, a], [Sum(Lag(a, 1, 20, 2), Noise(300, 0.01)), Sum(Lag(a, 0.5, 30, 2), Noise(300, 0.01))]);

        Assert.Contains("move together", Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(new(Signals(2, 2)), data)).Message);
    }

    [Fact]
    public void An_unstable_plant_that_was_logged_under_feedback_keeps_its_large_model()
    {
        SimulatedProcess pendulum = SimulatedProcess.Named("pendulum") with { Rows = 1500 };

        Assert.Null(ProcessFit.Run(pendulum.Lifting(), pendulum.Experiment(1)).Compact);
    }

    [Theory]
    [InlineData(1004)]
    [InlineData(1008)]
    public void A_long_experiment_under_a_wandering_load_is_not_lost_to_a_large_model_that_doubts_its_gain(int seed)
    {
        var plant = TextbookPlant.Drawn(seed);
        DataSet log = TextbookTrial.Log(plant, TextbookExperiment.Full, seed);

        Assert.InRange(TextbookTrial.Score(plant, ControllerDesign.Tune(new(TextbookPlant.Lifting), log)).Settled, 0, 0.05);
    }

    private static double[] Step(int rows, int at) => [.. Enumerable.Range(0, rows).Select(k => k < at ? 0.0 : 1)];

    private static double[] Sum(params double[][] series) => [.. series[0].Select((_, k) => series.Sum(each => each[k]))];

    /// <summary>From rest at 0.</summary>
    private static double[] Lag(double[] u, double gain, double lag, int deadTime)
    {
        double[] y = new double[u.Length];
        for (int k = deadTime + 1; k < y.Length; k++)
        {
            y[k] = y[k - 1] + ((1 - Math.Exp(-1 / lag)) * ((gain * u[k - 1 - deadTime]) - y[k - 1]));
        }

        return y;
    }

    private static LiftingSpec Signals(int inputs, int outputs) => new(
        [.. Enumerable.Range(0, inputs).Select(i => new Signal($"u{i}", -10, 10))],
        [.. Enumerable.Range(0, outputs).Select(i => new Signal($"y{i}", -100, 100))])
    { Automatic = true };

    private static DataSet Data(double[][] inputs, double[][] outputs)
    {
        static double[] Rows(double[][] columns) => [.. columns[0].SelectMany((_, k) => columns.Select(column => column[k]))];
        return DataSet.FromEpisodes(inputs.Length, outputs.Length, [new(Rows(inputs), Rows(outputs))]);
    }

    private static DataSet Logged(ScratchFolder folder, IEnumerable<string> lines, string? time)
    {
        string path = Path.Combine(folder.Path, "log.csv");
        File.WriteAllLines(path, lines);
        return DataSet.FromLog(new(path, ["u"], ["y"]) { Time = time });
    }

    private static ProcessModel Fit(double[][] inputs, double[][] outputs) =>
        ProcessFit.Run(Signals(inputs.Length, outputs.Length), Data(inputs, outputs));

    private static ResponsePath InUserUnits(ProcessModel model, int output, int input)
    {
        (ResponsePath path, ProcessWindow window) = (model.Compact!.Value[output].Best[input], model.Window);
        return path with { Gain = path.Gain * window.Signals[window.Drivers + output].Scale / window.Signals[input].Scale };
    }

    private double[] Noise(int rows, double size) => [.. Normal.Samples(_random, 0, size).Take(rows)];
}
