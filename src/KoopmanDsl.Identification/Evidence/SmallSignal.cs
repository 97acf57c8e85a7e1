using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>Shrinks the data to the operating point, and lets the best rival say what the outputs would have been there.</summary>
internal static class SmallSignal
{
    private const double Scale = 1e-3;
    private const int MostRows = 1000;

    public static Samples Samples(RivalSearch search, LiftingSpec lifting)
    {
        (var samples, WindowLayout layout, History history) = (new Samples(lifting), lifting.Layout(), search.History);
        Rival rival = search.Ranked[0];
        double[] offset = rival.Offset();
        foreach (double[] logged in search.Logged.Where((_, row) => row % (1 + (search.Logged.Length / MostRows)) == 0))
        {
            double[] memory = Array.ConvertAll(logged, value => Scale * value);
            (memory[PlantMemory.One], memory[PlantMemory.Time]) = (1, 0);
            double Deviation(int signal, int lag) => history.Scales[signal] * memory[search.Memory.Present(signal) + lag];
            samples.Add(
                [.. Enumerable.Range(0, layout.Size).Select(entry => Deviation(layout.SignalAt(entry), layout.Age(entry)))],
                [.. Enumerable.Range(0, layout.Inputs).Select(input => Deviation(input, layout.EndsAtPresent ? 1 : 0))],
                [.. rival.Predict(memory).Select((value, output) => history.Scales[layout.Inputs + output] * (value - offset[output]))]);
        }

        return samples;
    }
}
