using System.Globalization;
using System.Text;
using KoopmanDsl.CompilerServices;
using KoopmanDsl.Design;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Generators.Pipeline;
using Microsoft.CodeAnalysis.CSharp;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Writes the C# that declares what a search found.</summary>
internal sealed class PastedDeclarations(TrainingData training)
{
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

    // The compiler's own escapes leave the marks that reverse the direction of text.
    private static string Text(string text) => string.Concat(SymbolDisplay.FormatLiteral(text, quote: true)
        .Select(c => char.GetUnicodeCategory(c) == UnicodeCategory.Format ? Invariant($"\\u{(int)c:X4}") : c.ToString()));

    // Without an exponent, a long whole number would be an integer literal that overflows.
    private static string Number(double value) => Math.Abs(value) < 1e15 ? Invariant($"{value}").Replace('E', 'e') : Invariant($"{value}d");

    private static string Column(string column) =>
        ColumnRequest.Number(column) is int number and > 0 ? Invariant($"{number}") : Text(column);

    private static string Attribute(string name, params string?[] arguments) =>
        arguments.Any(argument => argument is not null) ? $"[{name}({string.Join(", ", arguments.OfType<string>())})]\n" : $"[{name}]\n";

    private static string Data(CsvDataDeclaration log) => Attribute(
        "CsvData",
        Text(log.Path),
        log.Rows is { } rows ? $"Rows = {Text(rows)}" : null,
        log.Episode is { } episode ? $"Episode = {Column(episode.ToString())}" : null,
        log.Time is { } time ? $"Time = {Column(time.ToString())}" : null,
        log.Noise is { } noise ? $"Noise = {Number(noise)}" : null,
        log.Every > 1 ? Invariant($"Every = {log.Every}") : null,
        log.Resample ? "Resample = true" : null,
        log.Missing is { } missing ? $"Missing = {Text(missing)}" : null,
        log.SkipLines is { } lines ? $"SkipLines = {Text(lines)}" : null,
        log.Detrend ? "Detrend = true" : null);

    private string System(LiftingSpec lifting, string name) =>
        Attribute("KoopmanSystem", training.SampleTime is { } seconds ? $"SampleTime = {Number(seconds)}" : null)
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
        + string.Concat(training.Declarations.Select(Data))
        + $"public static partial class {name};\n";
}
