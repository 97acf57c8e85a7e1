using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;

namespace KoopmanDsl.Design.Tests.Identification;

/// <summary>Simulated logs of plants with one input and one output, y = f(y one step ago, y two steps ago, u one step ago).</summary>
internal static class Experiment
{
    public static LiftingSpec Linear { get; } = new([new("u", -1, 1)], [new("y", -10, 10)]) { Model = SurrogateModel.Linear };

    public static double FirstOrder(double y1, double y2, double u1) => (0.9 * y1) + (0.5 * u1);

    public static double Duffing(double y1, double y2, double u1) => (1.2 * y1) - (0.6 * y2) - (0.1 * y1 * y1 * y1) + (0.4 * u1);

    public static double[] Uniform(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];
    }

    public static Episode Run(Func<double, double, double, double> plant, double[] inputs, double start = 0, double noise = 0)
    {
        double[] outputs = new double[inputs.Length];
        for (int k = 0; k < outputs.Length; k++)
        {
            outputs[k] = k == 0 ? start : plant(outputs[k - 1], outputs[Math.Max(0, k - 2)], inputs[k - 1]);
        }

        return new(inputs, outputs.Zip(Uniform(outputs.Length, seed: 99), (y, draw) => y + (noise * draw)).ToArray());
    }

    public static DataSet Logged(params Episode[] episodes) => DataSet.FromEpisodes(1, 1, episodes);

    public static double Coefficient(this Surrogate model, string name) =>
        model.A[model.Lifting.Layout().NewestOutput, model.Names.ToList().IndexOf(name)];

    public static double FreeRunRmse(this Surrogate model, Episode episode) =>
        FreeRunError.Of(model.NewPredictor(), Logged(episode), warmup: 0, length: null, default).Rmse[0];
}
