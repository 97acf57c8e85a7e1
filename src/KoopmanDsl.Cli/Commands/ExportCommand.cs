using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman export</c>.</summary>
internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A design's .koopman.json file." };
    private readonly Option<string> _language = Flags.Text("--to", "c|st", "C99, or IEC 61131-3 Structured Text.");
    private readonly Option<string> _folder = Flags.Output("DIR", "The folder. The default is the current one.");
    private readonly Option<string> _name =
        Flags.Text("--name", "servo", "The name of the files and of what they declare. The default is FILE's.");
    private readonly Option<bool> _single = Flags.Switch("--single", "Round to single precision, and check the proof for that.");

    public ExportCommand()
        : base(
            "export",
            "Check a stored design again, and write its controller as C or as a PLC function block.",
            "koopman export Servo.koopman.json --to c -o firmware",
            "koopman export Servo.koopman.json --to st -o plc --name ph_loop --single")
    {
        _language.Required = true;
        Arguments.Add(_file);
        this.AddAll(_language, _folder, _name, _single);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        string file = arguments.GetRequiredValue(_file);
        var exporter = new Exporter(arguments.GetRequiredValue(_language), arguments.GetValue(_name), arguments.GetValue(_single));
        OutputFiles.RequireNamed(arguments.GetValue(_folder), "--output");
        Export export = exporter.Read(file);
        string[] written = exporter.Write(export, arguments.GetValue(_folder) ?? ".");
        CertificateParts certificate = export.Sheet.Certificate;
        invocation.Warn(certificate.IsGuarantee ? [] : [PlainText.OneLine(certificate.Verdict)]);
        return invocation.Succeed(
            json =>
            {
                json.WriteArray("files", written);
                json.WriteBoolean("verified", certificate.IsVerified);
                json.WriteBoolean("guaranteed", certificate.IsGuarantee);
            },
            output => output.WriteLine($"Wrote {string.Join(" and ", written)}"));
    }
}
