using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;

namespace KoopmanDsl.Cli.Commands;

/// <summary><c>koopman report</c>.</summary>
internal sealed class ReportCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "The .koopman.json file of a design or a lifting." };
    private readonly Option<string> _output = Flags.Output("FILE.html", "The page to write. The default is FILE with .html for .json.");

    public ReportCommand()
        : base(
            "report",
            "Write one self-contained HTML page on a stored design: the verdict, the fit and the loop's responses.",
            "koopman report Regulator.koopman.json -o regulator.html")
    {
        Arguments.Add(_file);
        Options.Add(_output);
    }

    protected override int Run(ParseResult arguments, Invocation invocation)
    {
        string file = arguments.GetRequiredValue(_file), page = arguments.GetValue(_output) ?? Path.ChangeExtension(file, ".html");
        OutputFiles.RequirePageOrAbsent(page, "--output");

        Subject subject = StoredSubject.Read(file);
        string html = ReportPage.Of(subject);
        invocation.Cancellation.ThrowIfCancellationRequested();
        OutputFiles.Write(page, html);
        return invocation.Succeed(
            json =>
            {
                json.WriteString("report", page);
                json.WriteBoolean("guaranteed", subject.Standing != Standing.NoGuarantee);
            },
            output => output.WriteLine($"Wrote {page}"));
    }
}
