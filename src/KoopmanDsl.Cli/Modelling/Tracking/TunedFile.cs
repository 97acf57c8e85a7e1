using KoopmanDsl.Cli.Build;
using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>A design that <c>tune</c> has made, checked and stored.</summary>
/// <param name="Path">Where it is stored.</param>
/// <param name="File">What is there.</param>
/// <param name="Warnings">Those of the logs and of the design.</param>
internal sealed record TunedFile(string Path, StoredFile File, IReadOnlyList<string> Warnings)
{
    /// <exception cref="KoopmanException">The logs are at fault, or no controller could be certified. Nothing is stored then.</exception>
    /// <exception cref="CommandException">The same, and the page on that failure was written.</exception>
    public static TunedFile Run(TuneRequest request, string path, string? page, Invocation invocation)
    {
        TrackingDeclaration design = request.Declare(invocation);
        var data = DeclaredData.Of(design.Lifting, Directory.GetCurrentDirectory(), invocation.Cancellation);
        DesignResult Design() => ProgressBars.Show(invocation.Error, progress => DesignSession.Run(null, null, session =>
        {
            string? current = null;
            session.Progress = stage =>
            {
                progress(current ?? stage, current is null ? 0 : 1);
                progress(current = stage, 0);
            };
            return design.Designer().Design(design, data.Set, session);
        }, invocation.Cancellation));

        DesignResult result;
        try
        {
            result = Design();
        }
        catch (KoopmanException fault) when (page is not null)
        {
            throw new CommandException(fault.Message + FailureSubject.Write(page, TypeName(path), design, data, fault), fault);
        }

        // What is checked is the text that is stored, so a slip in writing it cannot pass for a proof.
        var content = StoredContent.Of(result, data.Excerpt(isForProcess: true), FaultRules.IdOf);
        string text = StoredFile.Write(TypeName(path), design, data.Hash, content);
        var reading = StoredFileReading.Of(text);
        if ((reading.File is null ? reading.Reason : DesignCheck.Failure(reading.File)?.Reason) is { } failure)
        {
            throw new CommandException($"The design is not stored, because {failure}.");
        }

        invocation.Cancellation.ThrowIfCancellationRequested();
        OutputFiles.Write(path, text);
        IEnumerable<string> ofLogs = request.Training.Data.GetWarnings(invocation.Cancellation)
            .Where(warning => warning.Kind != WarningKind.Resampled).Select(warning => warning.Message);
        IEnumerable<string> ofDesign = result.Warnings.Select(warning => warning.Message);
        return new(path, reading.File!, [.. ofLogs.Concat(ofDesign).Distinct()]);
    }

    public void Print(Invocation invocation, string? page)
    {
        var design = (TrackingDeclaration)File.Declaration;
        string declarations = $"using KoopmanDsl;\n\n{DeclarationText.System(design.Lifting.System, "Plant")}\n"
            + $"{DeclarationText.Lifting(design.Lifting, "Plant", "Model")}\n{Attribute(design)}public sealed partial class {File.Type};\n";
        invocation.Warn(Warnings);
        if (invocation.IsJson)
        {
            invocation.WriteJson(json =>
            {
                json.WriteBoolean("verified", true);
                json.WriteArray("warnings", Warnings);
                json.WriteString("file", Path);
                json.WriteString("report", page);
                json.WriteString("certificate", File.Certificate!.ToString());
                json.WriteString("attributes", declarations);
                json.WritePropertyName("figures");
                json.WriteRawValue(File.Root[TrackingDesigner.FiguresMember].ToString());
            });
            return;
        }

        TextWriter output = invocation.Output;
        output.WriteLine(string.Join(Environment.NewLine, File.Certificate!.Lines().Select(PlainText.OneLine)));
        output.WriteLine();
        output.WriteLine($"Wrote {Path}{(page is null ? "" : $" and {page}")}. 'koopman export' turns it into C or Structured Text.");
        output.WriteLine($"In a C# project, put it beside these declarations, as {File.Type}{StoredFileName.Suffix}:");
        output.WriteLine();
        output.Write(declarations.ReplaceLineEndings());
    }

    private static string Attribute(TrackingDeclaration design)
    {
        TrackingDeclaration defaults = new(design.Lifting);
        return DeclarationText.Attribute(
            design.Kind.Attribute,
            "typeof(Model)",
            design.MaxSensitivity == defaults.MaxSensitivity ? null : $"MaxSensitivity = {DeclarationText.Number(design.MaxSensitivity)}",
            design.InputNoise == defaults.InputNoise ? null : $"InputNoise = {DeclarationText.Number(design.InputNoise)}",
            design.SettlingTime is { } seconds ? $"SettlingTime = {DeclarationText.Number(seconds)}" : null,
            design.Controlled.Equals(defaults.Controlled)
                ? null
                : $"Controlled = [{CSharpText.List(design.ControlledNames.Select(CSharpText.Literal))}]");
    }

    /// <summary>A build finds a stored file by the name of its type.</summary>
    private static string TypeName(string path) =>
        System.IO.Path.GetFileName(path).Split('.')[0] is [>= 'A' and <= 'Z', ..] name and not ("Plant" or "Model")
            && Export.IsIdentifier(name) ? name : "Servo";
}
