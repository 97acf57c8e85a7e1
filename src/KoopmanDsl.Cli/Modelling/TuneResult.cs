using System.Text.Json;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What <c>tune</c> prints of the design that it has stored at a path, and of the page on it.</summary>
internal sealed record TuneResult(string Path, string? Page, StoredFile File, FlagSource Arguments, IReadOnlyList<string> Warnings)
{
    private DesignDeclaration Design => (DesignDeclaration)File.Declaration;

    private string Declarations =>
        $"using KoopmanDsl;\n\n{DeclarationText.System(Design.Lifting.System, "Plant")}\n"
        + $"{DeclarationText.Lifting(Design.Lifting, "Plant", "Model")}\n"
        + DeclarationText.Attribute(Design.Kind.Attribute, ["typeof(Model)", .. Arguments.Written])
        + $"public sealed partial class {File.Type};\n";

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("verified", true);
        json.WriteArray("warnings", Warnings);
        json.WriteString("file", Path);
        json.WriteString("report", Page);
        json.WriteString("certificate", File.Certificate!.ToString());
        json.WriteString("attributes", Declarations);
        foreach (string member in (string[])["figures", PlantSummary.Member])
        {
            json.WritePropertyName(member);
            json.WriteRawValue(File.Root.Find(member)?.ToString() ?? "null");
        }

        new PidSummary(File).Write(json);
    }

    public void Print(TextWriter output)
    {
        IEnumerable<string> lines = File.Certificate!.Lines().Concat(new PidSummary(File).Lines());
        output.WriteLine(string.Join(Environment.NewLine, lines.Select(PlainText.OneLine)));
        output.WriteLine();
        output.WriteLine($"Wrote {Path}{(Page is null ? "" : $" and {Page}")}. 'koopman export' turns it into C or Structured Text.");
        output.WriteLine($"In a C# project, put it beside these declarations, as {File.Type}{StoredFileName.Suffix}:");
        output.WriteLine();
        output.Write(Declarations.ReplaceLineEndings());
    }
}
