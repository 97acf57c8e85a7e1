namespace KoopmanDsl.Design.Tests;

/// <summary>A simulated process with one input in [−1, 1] and one output. It rests at 0, and its times are in samples.</summary>
internal sealed class RandomPlant
{
    private readonly double[] _lags;
    private readonly double _feedback;
    private readonly double _inverse;
    private readonly (double Lag, double Gain) _hidden;
    private readonly (double Pole, double Size) _load;
    private readonly Func<double, double> _actuator;
    private readonly Func<double, double> _sensor;

    public RandomPlant(Random random)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double Sign() => random.Next(2) == 0 ? -1 : 1;
        bool Chance(double share) => random.NextDouble() < share;
        Func<double, double> Curve() => (Chance(0.3), Chance(0.5), Between(0.8, 2), Sign() * Between(0.3, 1)) switch
        {
            (false, _, _, _) => null,
            (_, true, double steepness, _) => x => Math.Tanh(steepness * x) / Math.Tanh(steepness),
            (_, _, _, double rate) => x => (Math.Exp(rate * x) - 1) / rate,
        };

        // A chain of lags. Feedback around it makes it ring, and a share of its rate, subtracted, gives an inverse response.
        double dominant = Between(4, 25);
        _lags = [.. Enumerable.Range(1, random.Next(3)).Select(_ => dominant * Between(0.1, 0.6)), dominant];
        _feedback = Order == 2 && Chance(0.3) ? Between(1, 3) : 0;
        _inverse = Order > 1 && Chance(0.25) ? Between(0.1, 0.5) : 0;
        _hidden = Chance(0.15) ? (dominant * Between(4, 16), Chance(0.35) ? -Between(1.3, 2.5) : Sign() * Between(0.2, 0.6)) : (0, 0);
        _load = Chance(0.5) ? (0.95 * random.NextDouble(), Between(0.003, 0.03)) : (0, 0);
        (_actuator, _sensor, Gain, DeadTime) = (Curve(), Curve(), Sign() * Between(0.3, 30), Chance(0.4) ? random.Next(1, 5) : 0);
        Noise = Math.Abs(Gain) * Between(2e-4, 5e-3);
    }

    /// <summary>Without the hidden mode.</summary>
    public int Order => _lags.Length;

    public int DeadTime { get; }

    /// <summary>Roughly how far a full input moves the output.</summary>
    public double Gain { get; }

    /// <summary>The bound of the sensor's uniform noise.</summary>
    public double Noise { get; }

    public bool IsCurved => _actuator is not null || _sensor is not null;

    /// <summary>What someone who has stepped the plant once would say. It misses the hidden mode.</summary>
    public double ApparentSettlingTime => (3 * _lags.Sum()) + DeadTime;

    public double SettlingTime => ApparentSettlingTime + (3 * _hidden.Lag);

    /// <summary>The output at rest under an input.</summary>
    public double StaticOutput(double input) => Sensed((1 + _hidden.Gain) * Acted(input));

    /// <summary>Starts the plant at rest under an input. Without a source of randomness it has no noise.</summary>
    public Run Start(Random noise, double input = 0) => new(this, noise, input);

    public override string ToString() => FormattableString.Invariant(
        $"lags {string.Join(' ', _lags.Select(lag => Math.Round(lag, 1)))}, dead {DeadTime}, ringing {_feedback:G2}, ")
        + FormattableString.Invariant($"inverse {_inverse:G2}, hidden {_hidden.Gain:G2} at {_hidden.Lag:F0}, ")
        + FormattableString.Invariant($"load {_load.Size:G2} at {_load.Pole:F2}, ")
        + FormattableString.Invariant($"noise {Noise / Math.Abs(Gain):G2}, curves {_actuator is not null} {_sensor is not null}");

    private double Acted(double input) => _actuator?.Invoke(input) ?? input;

    private double Sensed(double value) => Gain * (_sensor?.Invoke(value) ?? value);

    internal sealed class Run(RandomPlant plant, Random noise, double start)
    {
        private readonly Queue<double> _line = new(Enumerable.Repeat(start, plant.DeadTime));
        private readonly double[] _states = [.. plant._lags.Select(_ => plant.Acted(start))];
        private double _hidden = plant.Acted(start);
        private double _load;

        public double Read()
        {
            double rate = plant.Order > 1 ? _states[^2] - _states[^1] : 0;
            return plant.Sensed(_states[^1] - (plant._inverse * rate) + (plant._hidden.Gain * _hidden)) + (plant.Noise * Uniform());
        }

        public void Apply(double input)
        {
            (double pole, double size) = plant._load;
            _load = (pole * _load) + (size * Math.Sqrt(3 * (1 - (pole * pole))) * Uniform());
            _line.Enqueue(input);
            double drive = plant.Acted(_line.Dequeue()) + _load;
            _hidden += plant._hidden.Lag > 0 ? (drive - _hidden) / plant._hidden.Lag : 0;
            drive += plant._feedback * (drive - _states[^1]);
            for (int i = 0; i < _states.Length; i++)
            {
                drive = _states[i] += (1 - Math.Exp(-1 / plant._lags[i])) * (drive - _states[i]);
            }
        }

        private double Uniform() => noise is null ? 0 : (2 * noise.NextDouble()) - 1;
    }
}
