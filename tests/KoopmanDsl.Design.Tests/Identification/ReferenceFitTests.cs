using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests.Identification;

public class ReferenceFitTests
{
    [Theory]
    [InlineData("paper-a")]
    [InlineData("paper-b")]
    [InlineData("bilinear-stable")]
    [InlineData("bilinear-unstable")]
    public void A_fit_matches_the_independent_implementation(string log)
    {
        using var document = JsonDocument.Parse(File.ReadAllText(Repository.Reference("expected.json")));
        JsonElement expected = document.RootElement.GetProperty(log);

        Surrogate model = Fit(log, expected.GetProperty("delay").GetInt32(), expected.GetProperty("degree").GetInt32());

        foreach ((string name, Matrix<double> actual) in new[] { ("A", model.A), ("B0", model.B0), ("BTilde", model.BTilde) })
        {
            Matrix<double> reference = Matrix<double>.Build.DenseOfRowArrays(expected.GetProperty(name).Deserialize<double[][]>());
            Assert.InRange((actual - reference).FrobeniusNorm() / reference.FrobeniusNorm(), 0, 1e-10);
        }

        Assert.Equal(1, model.SigmaMin / expected.GetProperty("sigmaMin").GetDouble(), 1e-10);
        Assert.Equal(model.Regressors, model.Rank);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    public void A_lifting_too_poor_for_the_plant_raises_no_alarm_about_a_true_equilibrium(int delay, int degree) =>
        Assert.Empty(Fit("paper-delay2", delay, degree).Warnings);

    private static Surrogate Fit(string log, int delay, int degree) => Surrogate.Fit(
        new([new("u", -3, 3)], [new("y", -3, 3)]) { Delay = delay, Degree = degree },
        DataSet.FromLog(new(Repository.Reference($"{log}.csv"), ["u"], ["y"]) { Episode = "episode" }));
}
