using System.Text;
using KoopmanDsl.CompilerServices;
using KoopmanDsl.Design;
using KoopmanDsl.Generators.Pipeline;
using Microsoft.CodeAnalysis.CSharp;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Writes the C# that declares what a search found.</summary>
internal sealed class PastedDeclarations(TrainingData training)
{
    private readonly LogOptions _options = training.Log.Options;

    /// <summary>The best predictor and, if there is a certified lifting, a design on it.</summary>
    public string Write(LiftingSpec best, LiftingSpec? certified)
    {
        var code = new StringBuilder("using KoopmanDsl;\n\n");
        code.Append("// The ranges are those of the data. Make them the limits of the plant.\n").Append(System(best, "Plant"));
        code.Append("\n// Paths are relative to the project.\n").Append(Lifting(best, "Plant", "Model"));
        if (certified is not null && certified != best)
        {
            bool sharesPlant = Signals(certified).SequenceEqual(Signals(best));
            code.Append("\n// The best of the liftings that were certified.\n");
            code.Append(sharesPlant ? "" : System(certified, "ControlPlant") + "\n");
            code.Append(Lifting(certified, sharesPlant ? "Plant" : "ControlPlant", "ControlModel"));
        }

        string design =
            $"\n[SosDesign(typeof({(certified == best ? "Model" : "ControlModel")}))]\npublic sealed partial class Regulator;\n";
        return code.Append(certified is null ? "" : design).ToString();
    }

    private static IEnumerable<Signal> Signals(LiftingSpec lifting) => lifting.Inputs.Concat(lifting.Outputs);

    private static string Text(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    // Without an exponent, a long whole number would be an integer literal that overflows.
    private static string Number(double value) => Math.Abs(value) < 1e15 ? Invariant($"{value}").Replace('E', 'e') : Invariant($"{value}d");

    private static string Column(string column) => ColumnRequest.Number(column) is { } number ? Invariant($"{number}") : Text(column);

    private static string Attribute(string name, params string?[] arguments) =>
        arguments.Any(argument => argument is not null) ? $"[{name}({string.Join(", ", arguments.OfType<string>())})]\n" : $"[{name}]\n";

    private string System(LiftingSpec lifting, string name) =>
        Attribute("KoopmanSystem", _options.SampleTime is { } seconds ? $"SampleTime = {Number(seconds)}" : null)
        + string.Concat(Signals(lifting).Select((signal, i) => Attribute(
            i < lifting.Inputs.Count ? "Input" : "Output",
            Text(signal.Name),
            Number(signal.Min),
            Number(signal.Max),
            $"Nominal = {Number(signal.Nominal)}",
            $"Column = {Column(training.Columns[i])}")))
        + $"public static partial class {name};\n";

    private string Lifting(LiftingSpec lifting, string system, string name) =>
        Attribute(
            "Lifting",
            $"typeof({system})",
            Invariant($"Delay = {lifting.Delay}"),
            Invariant($"Degree = {lifting.Degree}"),
            $"Model = SurrogateModel.{lifting.Model}",
            lifting.Ridge > 0 ? $"Ridge = {Number(lifting.Ridge)}" : null,
            lifting.Terms > 0 ? Invariant($"Terms = {lifting.Terms}") : null,
            lifting.Horizon > 1 ? Invariant($"Horizon = {lifting.Horizon}") : null)
        + string.Concat(training.Patterns.Select(pattern => Attribute(
            "CsvData",
            Text(pattern.Replace(Path.DirectorySeparatorChar, '/')),
            _options.Rows is { } rows ? $"Rows = {Text(rows)}" : null,
            _options.Episode is { } episode ? $"Episode = {Column(episode)}" : null,
            _options.Time is { } time ? $"Time = {Column(time)}" : null,
            _options.Noise is { } noise ? $"Noise = {Number(noise)}" : null)))
        + $"public static partial class {name};\n";
}
