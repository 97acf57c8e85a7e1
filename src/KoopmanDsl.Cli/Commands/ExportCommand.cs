using KoopmanDsl.Cli.Exports;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman export</c>.</summary>
internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A design's .koopman.json file." };
    private readonly Option<string> _language = Flags.Text(
        "--to", "c|st|plcopen|fmu", "C99; an IEC 61131-3 function block, as text or as PLCopen XML; or an FMI 2.0 unit for a simulator.");

    private readonly Option<string> _folder = Flags.Output("DIR", "The folder. The default is the current one.");
    private readonly Option<string> _name =
        Flags.Text("--name", "servo", "The name of the files and of what they declare. The default is FILE's.");
    private readonly Option<bool> _single = Flags.Switch("--single", "Round to single precision, and check the proof for that.");
    private readonly Option<bool> _model = Flags.Switch("--model", "With --to fmu: the fitted plant, in place of the controller.");

    public ExportCommand()
        : base(
            "export",
            "Check a stored design again, and write its controller as C, as a PLC function block or as an FMU.",
            "koopman export Servo.koopman.json --to c -o firmware",
            "koopman export Servo.koopman.json --to st -o plc --name ph_loop --single",
            "koopman export Servo.koopman.json --to fmu --model")
    {
        _language.Required = true;
        Arguments.Add(_file);
        this.AddAll(_language, _folder, _name, _single, _model);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        string file = arguments.GetRequiredValue(_file);
        var exporter = new Exporter(
            arguments.GetRequiredValue(_language), arguments.GetValue(_name), arguments.GetValue(_single), arguments.GetValue(_model));
        OutputFiles.RequireNamed(arguments.GetValue(_folder), "--output");
        (ExportedFile[] files, CertificateParts? certificate) = exporter.Read(file, invocation.Warn);
        string[] written = ExportedFile.WriteAll(files, arguments.GetValue(_folder) ?? ".");
        invocation.Warn(certificate is { IsGuarantee: false } ? [PlainText.OneLine(certificate.Verdict)] : []);
        return invocation.Succeed(
            json =>
            {
                json.WriteArray("files", written);
                json.WriteBoolean("verified", certificate?.IsVerified ?? false);
                json.WriteBoolean("guaranteed", certificate?.IsGuarantee ?? false);
            },
            output => output.WriteLine($"Wrote {string.Join(" and ", written)}"));
    }
}
