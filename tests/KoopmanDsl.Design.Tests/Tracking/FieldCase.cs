using System.Globalization;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Tracking;

namespace KoopmanDsl.Testing;

/// <summary>How a design did on its true plant.</summary>
/// <param name="OverBestPid">Its mean error through set points and loads, over that of the best PID for the true plant.</param>
/// <param name="OverPromise">The time in which a small step settled to 2 %, over that which the certificate expects.</param>
internal sealed record FieldScore(double OverBestPid, double OverPromise);

/// <summary>A simulated loop, logged as people log them: y = base + gain·G·(valve(u) + load), with u from 0 to 100.</summary>
/// <remarks>
/// <c>tests/Reference/field.csv</c> has 140 random ones, each with the error of the best PID for it, in % of the programme's step.
/// </remarks>
internal sealed partial class FieldCase
{
    private readonly double _gain, _base, _bend, _noise, _quantum, _wander, _middle, _swing, _bestPid;
    private readonly double[] _numerator, _denominator;
    private readonly int _seed, _deadTime, _time;
    private readonly string _shape, _logger;

    private FieldCase(string[] cells)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        double[] n = [.. cells[4..15].Select(Number)];
        (_seed, Experiment, _shape, _logger) = ((int)Number(cells[0]), cells[1], cells[2], cells[3]);
        (_gain, _base, _bend, _noise, _quantum, _wander, _middle, _swing) = (n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]);
        (_deadTime, _time, _bestPid) = ((int)n[8], (int)n[9], n[10]);
        (_numerator, _denominator) = ([.. cells[15].Split(' ').Select(Number)], [.. cells[16].Split(' ').Select(Number)]);
    }

    private delegate double Law(int sample, double reading);

    public static IReadOnlyList<FieldCase> All { get; } = In("field.csv");

    public string Experiment { get; }

    private bool IsLevel => _shape == "level";

    /// <summary>Those of a table in <c>tests/Reference</c>.</summary>
    public static FieldCase[] In(string table) =>
        [.. File.ReadLines(Repository.Reference(table)).Skip(1).Select(line => new FieldCase(line.Split(',')))];

    /// <summary>Designs from the log and the input's limits alone.</summary>
    public TrackingController Tune() =>
        ControllerDesign.Tune(new(new([new("u", 0, 100, _middle)], [new("y", -1e9, 1e9)]) { Automatic = true }), Log());

    /// <summary>A step up, a load, a step down and the load's end, within what the log covers. Then a small step with no noise.</summary>
    public FieldScore Score(TrackingController servo)
    {
        (double step, int dwell) = (_gain * _swing * 0.3 * (Experiment == "relay" ? 0.3 : 1), 6 * _time);
        double[] points = Held([step, step, 0, 0], [6, 6, 6, 6]), loads = Held([0, -0.2 * _swing, -0.2 * _swing, 0], [6, 6, 6, 6]);
        double error = Closed(servo, points, loads, new(_seed)).Zip(points, (y, point) => Math.Abs(y - point)).Average();

        double promise = TrackingFigures.FromJson(servo.Result.Extras.Single(extra => extra.Name == "figures").Value).SettlingTime;
        double small = 0.3 * step;
        double[] quiet = new double[(int)Math.Max(4 * promise, 2 * dwell)];
        double[] answer = Closed(servo, [.. quiet.Select(_ => small)], quiet, null);
        int took = 1 + Array.FindLastIndex(answer, y => Math.Abs((y / small) - 1) > 0.02);
        return new(100 * error / Math.Abs(step) / _bestPid, took / promise);
    }

    public override string ToString() => $"seed {_seed}: {Experiment}, {_shape}, {_logger} logger";

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private DataSet Log()
    {
        var random = new Random(_seed);
        (double before, int rows, Law law) = Plan(random);
        (double[] loads, double pole) = (new double[rows], Math.Exp(-0.1 / _time));
        for (int k = 1; k < rows; k++)
        {
            loads[k] = (pole * loads[k - 1]) + (_wander * Math.Sqrt(1 - (pole * pole)) * Normal(random));
        }

        (double U, double Reading, double Y)[] run = Run(law, loads, before, random);
        (int every, double ripple) = (1 + (_time / 20), 0);
        double Logged(int k) => _logger switch
        {
            "held" => run[k - (k % every)].Reading,
            "ripple" => run[k].Reading + (ripple = ((1 - (1.0 / every)) * ripple) + (_noise * Math.Sqrt(2.0 / every) * Normal(random))),
            _ => run[k].Reading,
        };
        double[] inputs = [.. run.Select(row => Math.Round(row.U, 2))], readings = [.. run.Select((_, k) => Math.Round(Logged(k), 4))];
        return DataSet.FromEpisodes(1, 1, [new(inputs, readings)]);
    }

    /// <summary>The input under which the plant rests before the log, the log's rows, and what moves the input.</summary>
    private (double Before, int Rows, Law Law) Plan(Random random)
    {
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double[] Many(int count, Func<double> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
        (double, int, Law) Open(double before, double[] u) => (before, u.Length, (k, _) => u[k]);
        (double m, double s, double first) = (_middle, _swing, IsLevel ? _middle : _middle - (_swing / 2));
        return Experiment switch
        {
            "step" => Open(first, Held([first, first + s], [Between(0.3, 1), Between(3, 6)])),
            "cold" => Open(0, Held([m + Math.Abs(s), 0], [Between(2, 3), Between(1.5, 3)])),
            "bumps" => Open(m, Held([m, m + (s / 2), m - (s / 2), m], [0.5, 2.5, 2.5, 2.5])),
            "relay" => (0, 5 * _time, Relay()),
            "operator" => Open(m, Held(
                [m, .. Many(5, () => Between(0.1, 0.5) * s).SelectMany(move => (double[])[m + move, m - move])],
                Many(11, () => Between(1, 4)))),
            "loop" => (m, 26 * _time, Pi(Held([0, _gain * s / 2, -_gain * s / 2, 0], [2, 8, 8, 8]))),
            _ => Open(m, Held(Many(30, () => m + Between(-s, s)), Many(30, () => random.GetItems<double>([0.3, 0.6, 1, 4], 1)[0]))),
        };
    }

    private Law Relay()
    {
        double on = 100, low = _base + (_gain * Valve(_middle - 1)), high = _base + (_gain * Valve(_middle + 1));
        return (_, y) => on = y > high ? 0 : y < low ? 100 : on;
    }

    private Law Pi(double[] points)
    {
        double integral = _middle;
        return (k, y) =>
        {
            double push = (IsLevel ? 3 : 0.4) / _gain * (_base + points[k] - y);
            integral = Math.Clamp(integral + (push / ((IsLevel ? 5 : 0.9) * _time)), 0, 100);
            return integral + push;
        };
    }

    /// <summary>Each level for so many of the plant's response times.</summary>
    private double[] Held(double[] levels, double[] times) =>
        [.. levels.Zip(times).SelectMany(stage => Enumerable.Repeat(stage.First, Math.Max((int)Math.Round(stage.Second * _time), 1)))];

    /// <summary>What the valve passes, beyond that at the middle.</summary>
    private double Valve(double u) => u - _middle + (_bend * (((u - 50) * (u - 50)) - ((_middle - 50) * (_middle - 50))) / 50);

    /// <summary>The true outputs above the base, after the controller has taken over at rest.</summary>
    private double[] Closed(TrackingController servo, double[] points, double[] loads, Random? noise)
    {
        int wait = _time + 3;
        servo.Reset();
        double Control(int k, double y)
        {
            if (k >= wait - 2)
            {
                return servo.Step(_base + (k < wait ? 0 : points[k - wait]), y);
            }

            servo.Record([_middle], [y]);
            return _middle;
        }

        return [.. Run(Control, [.. new double[wait], .. loads], _middle, noise).Skip(wait).Select(row => row.Y - _base)];
    }

    /// <summary>From rest under an input. Without a source of randomness the sensor is perfect.</summary>
    private (double U, double Reading, double Y)[] Run(Law law, double[] loads, double before, Random? noise)
    {
        int order = _numerator.Length;
        List<double> line = [.. Enumerable.Repeat(Valve(before), _deadTime + order)], past = [.. Enumerable.Repeat(Valve(before), order)];
        return [.. loads.Select((load, k) =>
        {
            past.Add(Enumerable.Range(0, order)
                .Sum(age => (_numerator[age] * line[k + order - 1 - age]) - (_denominator[age] * past[^(age + 1)])));
            double y = _base + (_gain * past[^1]), reading = noise is null ? y : y + (_noise * Normal(noise));
            reading = _quantum > 0 && noise is not null ? _quantum * Math.Round(reading / _quantum) : reading;
            double u = Math.Clamp(law(k, reading), 0, 100);
            line.Add(Valve(u) + load);
            return (u, reading, y);
        })];
    }
}
