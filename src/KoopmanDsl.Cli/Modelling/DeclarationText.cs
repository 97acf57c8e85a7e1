using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Declarations as a user would write them in C#.</summary>
internal static class DeclarationText
{
    // Without an exponent, a long whole number would be an integer literal that overflows.
    public static string Number(double value) => Math.Abs(value) < 1e15 ? Invariant($"{value}").Replace('E', 'e') : Invariant($"{value}d");

    /// <summary>An attribute on a line of its own. An argument that is null is left out.</summary>
    public static string Attribute(string name, params string?[] arguments) =>
        arguments.Any(argument => argument is not null) ? $"[{name}({string.Join(", ", arguments.OfType<string>())})]\n" : $"[{name}]\n";

    public static string System(SystemDeclaration system, string name)
    {
        static string Signals(string kind, IEnumerable<SignalDeclaration> signals) => string.Concat(signals.Select(signal => Attribute(
            kind,
            [
                CSharpText.Literal(signal.Name),
                Number(signal.Min),
                Number(signal.Max),
                $"Nominal = {Number(signal.Nominal)}",
                $"Column = {Column(signal.Column)}",
                .. signal.Options.Select(option => $"{option.Name} = {Number(option.Value)}"),
            ])));
        return Attribute("KoopmanSystem", system.SampleTime is { } seconds ? $"SampleTime = {Number(seconds)}" : null)
            + Signals("Input", system.Inputs) + Signals("Disturbance", system.Disturbances) + Signals("Output", system.Outputs)
            + $"public static partial class {name};\n";
    }

    public static string Lifting(LiftingDeclaration lifting, string system, string name) =>
        Attribute(
            "Lifting",
            $"typeof({system})",
            lifting.Automatic is null ? null : "Automatic = true",
            lifting.Automatic is null or (true, _) ? Invariant($"Delay = {lifting.Delay}") : null,
            lifting.Automatic is null or (_, true) ? Invariant($"Degree = {lifting.Degree}") : null,
            lifting.Features.RadialBases > 0 ? Invariant($"RadialBases = {lifting.Features.RadialBases}") : null,
            lifting.Features.Fourier > 0 ? Invariant($"FourierFeatures = {lifting.Features.Fourier}") : null,
            lifting.Features.Count > 0 ? $"FeatureWidth = {Number(lifting.Features.Width)}" : null,
            lifting.ProcessFeature is null ? $"Model = SurrogateModel.{(lifting.IsLinear ? "Linear" : "Bilinear")}" : null,
            lifting.Pole is { } pole ? $"Pole = {Number(pole)}" : null,
            lifting.Ridge > 0 ? $"Ridge = {Number(lifting.Ridge)}" : null,
            lifting.Terms > 0 ? Invariant($"Terms = {lifting.Terms}") : null,
            lifting.Horizon > 1 ? Invariant($"Horizon = {lifting.Horizon}") : null)
        + string.Concat(lifting.Logs.Select(Data))
        + $"public static partial class {name};\n";

    private static string Column(LogColumn column) =>
        column.Header is { } header ? CSharpText.Literal(header) : Invariant($"{column.Number}");

    private static string Data(CsvDataDeclaration log) => Attribute(
        "CsvData",
        CSharpText.Literal(log.Path),
        log.Rows is { } rows ? $"Rows = {CSharpText.Literal(rows)}" : null,
        log.Episode is { } episode ? $"Episode = {Column(episode)}" : null,
        log.Time is { } time ? $"Time = {Column(time)}" : null,
        log.Noise is { } noise ? $"Noise = {Number(noise)}" : null,
        log.Every > 1 ? Invariant($"Every = {log.Every}") : null,
        log.Resample ? "Resample = true" : null,
        log.Missing is { } missing ? $"Missing = {CSharpText.Literal(missing)}" : null,
        log.SkipLines is { } lines ? $"SkipLines = {CSharpText.Literal(lines)}" : null,
        log.Detrend ? "Detrend = true" : null,
        log.Before.Count > 0 ? $"Before = {CSharpText.Literal(NamedValues.Format(log.Before))}" : null);
}
