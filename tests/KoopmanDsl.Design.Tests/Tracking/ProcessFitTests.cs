using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using static KoopmanDsl.Design.Tests.Tuned;

namespace KoopmanDsl.Design.Tests;

public class ProcessFitTests
{
    [Fact]
    public void The_stages_of_the_filter_are_Laguerre_functions()
    {
        ProcessWindow window = new(1, 0, 4, 0.7, [new(0, 1, DeadTime: 2), new(0, 1)]);
        double[] registers = new double[window.Registers];
        double[][] pulses = [.. Enumerable.Range(0, 300).Select(k =>
        {
            window.Push(registers, 0, k == 0 ? 1 : 0);
            return Enumerable.Range(0, 4).Select(age => registers[window.Entry(0, age)]).ToArray();
        })];

        Assert.Equal(2, Array.FindIndex(pulses, pulse => pulse[0] != 0));
        for (int i = 0; i < 4; i++)
        {
            Assert.Equal(1, pulses.Sum(pulse => pulse[i]), 1e-12);
            Assert.All(Enumerable.Range(0, 4), j => Assert.Equal(i == j ? 0.3 / 1.7 : 0, pulses.Sum(pulse => pulse[i] * pulse[j]), 1e-12));
        }
    }

    [Fact]
    public void What_is_written_is_fitted_exactly()
    {
        (Random random, double[] u, double[] y) = (new(1), new double[200], new double[200]);
        static double Next(double y, double u) => 3 + (0.5 * y) + u - (0.02 * y * u);
        for (int k = 0; k < 200; k++)
        {
            (u[k], y[k]) = (4 + random.NextDouble(), k < 3 ? 12 : Next(y[k - 1], u[k - 3]));
        }

        LiftingSpec lifting = new([new("u", 4, 5) { DeadTime = 2 }], [new("y", 0, 20)]) { Degree = 2 };
        ProcessPredictor predictor = new(ProcessFit.Run(lifting, DataSet.FromEpisodes(1, 1, [new(u, y)])), lifting);

        Assert.Equal(Next(13, 4.2), predictor.Step([4.2], [13])[0], 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(13)]
    [InlineData(40)]
    public void A_dead_time_is_found_and_costs_no_entries(int deadTime)
    {
        ProcessModel model = ProcessFit.Run(Lag.Lifting(), (Lag with { DeadTime = deadTime }).Experiment(1));

        Assert.Equal((deadTime, 1), (model.Window.Signals[0].DeadTime, model.Dictionary.Degree));
        Assert.InRange(model.Window.Delay, 1, 3);
        Assert.All(model.Window.Signals, signal => Assert.Null(signal.Curve));
    }

    [Theory]
    [InlineData("reactor", 1.5)]
    [InlineData("ph", 1.2)]
    [InlineData("pipe", 1.1)]
    public void A_free_run_on_another_log_errs_by_little_more_than_the_noise(string name, double noises)
    {
        SimulatedProcess process = SimulatedProcess.Named(name);
        var view = ProcessView.Fit(process.Lifting(), process.Experiment(1));
        (ProcessPredictor predictor, int warmup) = (new(view.Model, view.Lifting), Math.Max(50, view.Warmup));
        double[][] log = ProcessLog.Read(process.Lifting(), process.Experiment(2), default).Columns;
        double predicted = 0;
        double[] errors =
            [.. log[1][1..].Select((y, k) => (predicted = predictor.Step([log[0][k]], [k < warmup ? log[1][k] : predicted])[0]) - y)];

        Assert.InRange(Math.Sqrt(errors.Skip(warmup).Average(error => error * error)), 0, noises * process.Noise);
    }

    [Fact]
    public void The_learned_curves_undo_the_sensor_and_follow_the_valve()
    {
        SimulatedProcess process =
            Lag with { Flow = (x, u) => [(Math.Tanh(1.5 * u[0]) - x[0]) / 9.5], Read = x => [Math.Exp(x[0])], Rows = 2000 };
        ProcessWindow window = ProcessFit.Run(process.Lifting(), process.Experiment(1)).Window;
        double Bend(int signal, double low, double middle, double high) => window.Signals[signal] is var s
            ? (s.ToWindow(middle) - s.ToWindow(low)) / (s.ToWindow(high) - s.ToWindow(low))
            : 0;

        Assert.Equal(Math.Tanh(0.6) / Math.Tanh(1.35), Bend(0, 0, 0.4, 0.9), 0.01);
        Assert.Equal(0.5, Bend(1, Math.Exp(-0.7), 1, Math.Exp(0.7)), 0.01);
    }

    [Fact]
    public void The_choice_keeps_what_is_written_and_is_the_same_every_time()
    {
        SimulatedProcess cone = SimulatedProcess.Named("cone") with { Rows = 1000 };
        LiftingSpec lifting = cone.Lifting() with { Delay = 3, IsDelayFixed = true, Degree = 2, IsDegreeFixed = true, Pole = 0.33 };
        lifting = lifting with { Inputs = [lifting.Inputs[0] with { DeadTime = 1 }] };
        ProcessModel model = ProcessFit.Run(lifting, cone.Experiment(1));

        Assert.Equal(
            (3, 0.33, 1, 2), (model.Window.Delay, model.Window.Pole, model.Window.Signals[0].DeadTime, model.Polynomials[0].Degree));
        Assert.Equal(
            model, ProcessModel.FromJson(JsonReader.Parse(ProcessFit.Run(lifting, cone.Experiment(1)).ToJson().ToString()), 1, 0, 1, 0));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(12)]
    public void Too_few_rows_are_refused(int rows) => Assert.Equal(
        Fault.TooFewRows,
        Assert.Throws<KoopmanException>(() => ProcessFit.Run(Lag.Lifting(), (Lag with { Rows = rows }).Experiment(1))).Fault);
}
