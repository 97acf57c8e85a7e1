using System.Diagnostics;
using System.Text.RegularExpressions;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>What other tools make of the exported C.</summary>
public sealed class CSourceTests : IDisposable
{
    /// <summary>The advisory rules that it does not follow: on unused macros, the scope of tables, and parentheses.</summary>
    private static readonly string[] Advisory = ["2.5", "8.9", "12.1"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("Valve", false)]
    [InlineData("Exact", false)]
    [InlineData("tracking", false)]
    [InlineData("heading", true)]
    [InlineData("regulator", true)]
    public void It_breaks_no_required_rule_of_MISRA_C(string design, bool isSingle)
    {
        bool isDeclared = DeclaredDesigns.Sources.ContainsKey(design);
        Write(isDeclared ? DeclaredDesigns.Build(design).Export.Sheet : Format2Tests.Sheet(design), isSingle);

        // With a macro given, it checks that one configuration.
        (_, string findings) = Run("cppcheck", "--addon=misra", "--quiet", "-DNDEBUG", "--template={id} {line} {code}", "loop.c");

        // An advisory finding shows that the rules were run.
        Assert.Contains("misra-c2012-12.1", findings);
        Assert.Empty(Regex.Matches(findings, @"^(misra-c2012-)?(\S+) \d+ .*", RegexOptions.Multiline)
            .Where(finding => !Advisory.Contains(finding.Groups[2].Value)).Select(finding => finding.Value).ToArray());
    }

    [SkippableTheory]
    [InlineData("Cone", false)]
    [InlineData("Acid", true)]
    public void A_source_refuses_the_header_of_another_export(string other, bool isSingle)
    {
        Write(Format2Tests.Sheet("Acid"), isSingle: false);
        string source = File.ReadAllText(_folder.PathOf("loop.c"));
        Assert.Equal((0, ""), Run("gcc", "-fsyntax-only", "loop.c"));
        Write(Format2Tests.Sheet(other), isSingle);
        _folder.Write("loop.c", source);

        Assert.Contains("loop.h is from another export", Run("gcc", "-fsyntax-only", "loop.c").Printed);
    }

    [SkippableTheory]
    [InlineData("heading")]
    [InlineData("regulator")]
    public void A_compiler_whose_double_is_a_float_takes_single_precision_alone(string design)
    {
        string[] flags = ["-mmcu=atmega2560", "-std=c99", "-Os", "-Wall", "-Wextra", "-c", "loop.c"];
        ReviewSheet sheet = DeclaredDesigns.Build(design).Export.Sheet;

        Write(sheet, isSingle: false);
        Assert.Matches("error: .*--single", Run("avr-gcc", flags).Printed);

        Write(sheet, isSingle: true);
        Assert.Equal((0, ""), Run("avr-gcc", flags));
    }

    private void Write(ReviewSheet sheet, bool isSingle)
    {
        foreach ((string name, string text) in CFiles.Print(new(isSingle ? sheet.InSingle() : sheet, "loop")))
        {
            _folder.Write(name, text);
        }
    }

    private (int Code, string Printed) Run(string program, params string[] arguments)
    {
        Skip.IfNot(Programs.IsOnPath(program), $"{program} is not installed.");
        using var process =
            Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = _folder.Path, RedirectStandardError = true });
        string printed = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, printed);
    }
}
