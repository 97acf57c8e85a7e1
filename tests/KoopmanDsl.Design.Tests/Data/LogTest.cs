using System.Text;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Writes logs with the columns u and y, and reads them back as text: "u y, u y | u y" for two episodes.</summary>
public abstract class LogTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Samples(DataSet data) => string.Concat(data.Read().SelectMany(chunk => chunk.Outputs.ToArray().Select(
        (y, row) => FormattableString.Invariant($"{(row == 0 && chunk.StartsEpisode ? " | " : ", ")}{chunk.Inputs.Span[row]} {y}"))))[3..];

    protected static KoopmanException Refusal(LogOptions options) =>
        Assert.Throws<KoopmanException>(() => DataSet.FromLog(options).GetWarnings());

    protected LogOptions Log(string text, string input = "u", string output = "y") => Log(Encoding.UTF8.GetBytes(text), input, output);

    protected LogOptions Log(byte[] bytes, string input = "u", string output = "y")
    {
        File.WriteAllBytes(Folder.PathOf("log.csv"), bytes);
        return new("log.csv", [input], [output]) { BaseFolder = Folder.Path };
    }
}
