using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs.Tracking;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Simulation.Tracking;

/// <summary>Chooses operating points and steps that are certified, that the inputs can hold, and that lie where the data were.</summary>
internal sealed class ScenarioPlanner(ProcessView model, TrackingLaw law, Equilibria rests)
{
    private static readonly double[] Places = [0.1, 0.425, 0.75];

    private readonly int _inputs = law.Window.Inputs, _drivers = law.Window.Drivers;
    private readonly int[] _tracked = [.. law.Tracked.Select(tracked => law.Window.Drivers + tracked.Output)];

    /// <summary>The signals that find their own level at rest: the inputs, and the outputs that are only read.</summary>
    private int[] Free => [.. Enumerable.Range(0, _inputs), .. Enumerable.Range(_drivers, law.Window.Outputs).Except(_tracked)];

    /// <summary>None if the model cannot rest at any certified set point.</summary>
    public Scenario[] Plan()
    {
        double[][] held = [.. Enumerable.Range(0, Levels).Select(level => RestAt(level / (Levels - 1.0))).OfType<double[]>()];
        return held.Length == 0 ? [] : [.. Places.Select(place => held[(int)Math.Round(place * (held.Length - 1))]).Distinct()
            .Select(start => From(start, SetPointStep * held.Length / Levels))];
    }

    /// <summary>The value in two significant digits, which is easier to read and to repeat on the plant.</summary>
    private static double Plain(double value) => double.Parse(Invariant($"{value:G2}"), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Every set point at this share of its range or, if the plant cannot do that, only the first.</summary>
    private double[]? RestAt(double share)
    {
        double[] levels = [.. law.Tracked.Select(tracked => double.Lerp(tracked.Min, tracked.Max, share))];
        double[] mean = Equilibria.Mean(rests.Rows);
        double[] nearby =
            Equilibria.Mean([.. rests.Rows.OrderBy(row => Math.Abs(row[_tracked[0]] - levels[0])).Take((rests.Rows.Length / 8) + 1)]);
        double[] Guess(int fixedPoints) => [.. nearby.Select((value, i) =>
            Array.IndexOf(_tracked, i) is >= 0 and int j && j < fixedPoints ? levels[j] : i >= _inputs && i < _drivers ? mean[i] : value)];
        return Held(Guess(_tracked.Length), Free) ?? (_tracked.Length > 1 ? Held(Guess(1), [.. Free, .. _tracked[1..]]) : null);
    }

    private double[]? Held(double[] guess, int[] free) => rests.Near(guess, free) is { } point && CanHold(point) ? point : null;

    private bool CanHold(double[] point) => Enumerable.Range(0, _inputs).All(input => HasRoom(input, point[input]))
        && law.Tracked.Zip(_tracked).All(output => point[output.Second] >= output.First.Min && point[output.Second] <= output.First.Max);

    private bool HasRoom(int input, double value)
    {
        (double beyond, double room) = (BeyondLog * rests.Span(input), Headroom * Range(input));
        return value >= Math.Max(law.Actuators[input].Min, rests.Ranges[input].Low - beyond) + room
            && value <= Math.Min(law.Actuators[input].Max, rests.Ranges[input].High + beyond) - room;
    }

    /// <summary>An input's range, or as much of it as the log has tried.</summary>
    private double Range(int input) => Math.Min(law.Actuators[input].Max - law.Actuators[input].Min, rests.Span(input));

    private Scenario From(double[] start, double share)
    {
        List<Stage> stages = [];
        (double[] point, double[] loads) = (start, new double[_inputs]);
        void Add(string word, string clause) =>
            stages.Add(new([.. _tracked.Select(i => point[i])], [.. loads], point[_inputs.._drivers], word, clause));

        // Upwards if that can be held, else downwards, else by less.
        void Step(int signal, double size, string word, string what)
        {
            IEnumerable<double> steps = Enumerable.Range(0, 10).Select(i => Plain(size * (i % 2 == 0 ? 1 : -1) / (1 << (i / 2))));
            foreach (double step in steps.Where(step => step != 0))
            {
                if (Held([.. point.Select((value, i) => i == signal ? value + step : value)], Free) is { } next)
                {
                    point = next;
                    Add(word, Invariant($"{what}{model.Signals[signal].Name} steps by {step}"));
                    return;
                }
            }
        }

        foreach ((int signal, TrackedOutput output) in _tracked.Zip(law.Tracked))
        {
            Step(signal, share * (output.Max - output.Min), "step", "the set point of ");
        }

        double[] stepped = point;
        for (int signal = _inputs; signal < _drivers; signal++)
        {
            Step(signal, DisturbanceStep * rests.Span(signal), "measured", "the measured ");
        }

        for (int input = 0; input < _inputs; input++)
        {
            // Of the sign that sends the input towards the middle of its range.
            double middle = (law.Actuators[input].Min + law.Actuators[input].Max) / 2;
            loads[input] = Plain(Math.CopySign(Load * Range(input), point[input] - middle));
            Add("load", Invariant($"an unmeasured load of {loads[input]} is added to {model.Signals[input].Name}"));
        }

        return new(start, stepped, stages);
    }
}
