using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Writes logs with the columns u and y, and reads them back as text: "u y, u y | u y" for two episodes.</summary>
public abstract class LogTest : IDisposable
{
    protected static LiftingSpec Lifting { get; } = new([new("u", -1, 1)], [new("y", -1, 1)]) { Model = SurrogateModel.Linear };

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Samples(DataSet data) => string.Concat(data.Read().SelectMany(chunk => chunk.Outputs.ToArray().Select(
        (y, row) => FormattableString.Invariant($"{(row == 0 && chunk.StartsEpisode ? " | " : ", ")}{chunk.Inputs.Span[row]} {y}"))))[3..];

    protected static (double U, double Y)[] Rows(DataSet data) =>
        [.. data.Read().SelectMany(chunk => chunk.Inputs.ToArray().Zip(chunk.Outputs.ToArray()))];

    /// <summary>The message of the one warning that there must be.</summary>
    protected static string Only(DataSet data, WarningKind kind)
    {
        Warning warning = Assert.Single(data.GetWarnings());
        Assert.Equal(kind, warning.Kind);
        return warning.Message;
    }

    /// <summary>Asserts that a fit finds this pole and a static gain of 1, with nothing to warn of.</summary>
    protected static void HasPlant(DataSet data, double pole)
    {
        var model = Surrogate.Fit(Lifting, data);

        Assert.Equal(pole, model.A[1, 1], tolerance: 0.003);
        Assert.Equal(1, (model.A[1, 0] + model.B0[1, 0]) / (1 - model.A[1, 1]), tolerance: 0.02);
        Assert.Empty(model.Warnings);
    }

    /// <summary>A log of tests/Reference/logs.</summary>
    protected static LogOptions Reference(string path, string input = "u", string output = "y") =>
        new(path, [input], [output]) { BaseFolder = Repository.Reference("logs") };

    protected static KoopmanException Refusal(LogOptions options) =>
        Assert.Throws<KoopmanException>(() => DataSet.FromLog(options).GetWarnings());

    protected LogOptions Log(string text, string input = "u", string output = "y") => Log(Encoding.UTF8.GetBytes(text), input, output);

    protected LogOptions Log(byte[] bytes, string input = "u", string output = "y")
    {
        File.WriteAllBytes(Folder.PathOf("log.csv"), bytes);
        return new("log.csv", [input], [output]) { BaseFolder = Folder.Path };
    }
}
