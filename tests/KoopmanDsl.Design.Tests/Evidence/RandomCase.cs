namespace KoopmanDsl.Design.Tests;

internal enum ExperimentKind
{
    Steps,
    TwoLevels,
    ExcitedFeedback,
    Feedback,
}

/// <summary>A random true plant, and the log of a random experiment on it.</summary>
internal sealed class RandomCase
{
    public RandomCase(int seed)
    {
        var random = new Random(seed);
        (Seed, Plant, Rows) = (seed, new(random), (int)(200 * Math.Pow(25, random.NextDouble())));
        Kind = random.Next(10) switch
        {
            < 5 => ExperimentKind.Steps,
            < 7 => ExperimentKind.ExcitedFeedback,
            < 9 => ExperimentKind.TwoLevels,
            _ => ExperimentKind.Feedback,
        };
        (bool declaresNoise, double dither) = (random.Next(2) == 0, random.Next(2) * 0.05);

        // A cautious PI controller, tuned on the apparent response.
        double gain = 0.6 / Plant.Gain, reset = Plant.ApparentSettlingTime / 3, integral = 0, aim = 0;
        (double[] inputs, double[] outputs, RandomPlant.Run run) = (new double[Rows], new double[Rows], Plant.Start(random));
        for (int row = 0, held = 0; row < Rows; row++, held--)
        {
            if (held == 0)
            {
                held = 1 + (int)(Plant.ApparentSettlingTime * (0.05 + Math.Pow(random.NextDouble(), 2)));
                aim = Kind == ExperimentKind.TwoLevels
                    ? (aim > 0 ? -1 : 1)
                    : Kind == ExperimentKind.Feedback ? 0 : (2 * random.NextDouble()) - 1;
            }

            double error = (0.8 * aim * Plant.Gain) - (outputs[row] = run.Read());
            integral = Math.Clamp(integral + (gain * error / reset), -1, 1);
            run.Apply(inputs[row] = Kind switch
            {
                ExperimentKind.Feedback => Math.Clamp(integral + (gain * error), -1, 1),
                ExperimentKind.ExcitedFeedback => Math.Clamp(integral + (gain * error) + (dither * ((2 * random.NextDouble()) - 1)), -1, 1),
                _ => aim,
            });
        }

        Data = DataSet.FromEpisodes(1, 1, [new(inputs, outputs)], declaresNoise ? Plant.Noise : null);
    }

    public int Seed { get; }

    public RandomPlant Plant { get; }

    public int Rows { get; }

    public ExperimentKind Kind { get; }

    public DataSet Data { get; }

    /// <summary>Steps to many levels, of the input or the set point, for ten settling times of the true plant and 500 rows.</summary>
    public bool IsSufficient =>
        Kind is ExperimentKind.Steps or ExperimentKind.ExcitedFeedback && Rows >= Math.Max(500, 10 * Plant.SettlingTime);

    public Signal Input { get; } = new("u", -1, 1);

    public Signal Output => new("y", -Math.Abs(Plant.Gain), Math.Abs(Plant.Gain));

    public override string ToString() => $"seed {Seed}: {Kind}, {Rows} rows, {Plant}";
}
