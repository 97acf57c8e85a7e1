using System.Text;
using System.Text.Json;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Tests.Modelling;

/// <summary>What one run of the tool printed and returned.</summary>
internal sealed record ToolRun(int Code, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Runs a command on a file. The flags are split at spaces, and the further arguments are not.</summary>
    public static Task<ToolRun> Of(string command, string file, string flags, params string[] more) =>
        Of([command, file, .. flags.Split(' '), .. more], CancellationToken.None);

    public static async Task<ToolRun> Of(string[] args, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        return new(await Tool.RunAsync(args, output, error, cancellation), output.ToString(), error.ToString());
    }

    /// <summary>A simulated log of y⁺ = pole·y + 0.5u from y = 1.</summary>
    public static string FirstOrderLog(int rows, double pole = 0.9, string header = "u,y", int seed = 1)
    {
        (var random, var text, double y) = (new Random(seed), new StringBuilder(header + "\n"), 1);
        for (int k = 0; k < rows; k++)
        {
            double u = (2 * random.NextDouble()) - 1;
            text.Append(Invariant($"{u},{y}\n"));
            y = (pole * y) + (0.5 * u);
        }

        return text.ToString();
    }

    public double TestRmse(int output = 0) => Json.GetProperty("testRmse")[output].GetDouble();
}
