using System.Text.RegularExpressions;

namespace KoopmanDsl.Integration.Tests;

/// <summary>Runs the commands and the code of the README and the tutorial, as they stand there.</summary>
public class ManualTests
{
    [Fact]
    public void The_README_shows_the_samples_declaration_and_what_its_commands_print()
    {
        using var app = new OutsideApp();
        const string Log = "samples/Neutralisation/simulated-step.csv";
        string sample = File.ReadAllText(Path.Combine(Repository.Root, "samples", "Neutralisation", "Declarations.cs"));
        app.Write(Log, File.ReadAllText(Path.Combine(Repository.Root, Log)));

        string printed = Follow("README.md", app);

        Assert.All(Blocks("README.md", "text")[0].Split("\n...\n"), text => Assert.Contains(Words(text), Words(printed)));
        Assert.All(Blocks("README.md", "csharp")[0].Split('\n'), line => Assert.Contains(line.Split("//")[0].Trim(), sample));
        Assert.Contains("void servo_step(", app.Read("firmware/servo.c"));
    }

    [Fact]
    public void The_tutorial_prints_what_it_says()
    {
        string[] code = Blocks("docs/tutorial.md", "csharp"), shown = Blocks("docs/tutorial.md", "text");
        using var app = new OutsideApp();

        string printed = Follow("docs/tutorial.md", app), tuned = app.Read("Servo.koopman.json");
        app.Write("Declarations.cs", code[0]);
        app.Write("Program.cs", code[1]);
        app.Build().Reports("Declarations.cs:12: warning KOOP214");

        string ran = shown.Single(text => text.Contains("Certified now"));
        Assert.All([.. shown.Except([ran]), code[0]], text => Assert.Contains(Words(text), Words(printed)));
        Assert.Equal(tuned, app.Read("Servo.koopman.json"));
        Assert.Equal(ran.Trim(), app.Run().Trim());
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_page_and_its_heading() => Assert.All(
        from page in Directory.GetFiles(Path.Combine(Repository.Root, "docs")).Append(Path.Combine(Repository.Root, "README.md"))
        from link in Regex.Matches(File.ReadAllText(page), @"\]\(([\w/.-]+\.md)?(?:#([\w-]+))?\)")
        select (
            Target: link.Groups[1].Success ? Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)) : page,
            link.Groups[2].Value),
        link => Assert.Contains(
            File.ReadLines(link.Target).Where(line => line.StartsWith('#')),
            heading => link.Value == ""
                || Regex.Replace(heading, @"^#+ |[^\w -]", "").Replace(' ', '-').Equals(link.Value, StringComparison.OrdinalIgnoreCase)));

    /// <summary>Installs the tool, and runs the page's commands of the tool and of the simulated rig. Gives their results.</summary>
    private static string Follow(string page, OutsideApp app)
    {
        app.Dotnet("tool", "install", "KoopmanDsl.Cli", "--tool-path", "../tools").Succeeded();
        string tool = app.PathOf(Programs.Executable("../tools/koopman")), rig = typeof(Neutralisation.Servo).Assembly.Location;
        return string.Concat(Blocks(page, "sh").SelectMany(block => block.Split('\n')).Select(line => line.Split(' ') switch
        {
            ["koopman", .. var arguments] => Shell.Run(app.Folder, tool, arguments).Succeeded().Output,
            ["dotnet", "rig/Neutralisation.dll", .. var arguments] => app.Dotnet([rig, .. arguments]).Succeeded().Output,
            _ => "",
        }));
    }

    /// <summary>Another processor may round a design's figures differently, and so move the ends of lines too.</summary>
    private static string Words(string text) => Regex.Replace(text, @"[\d.\s/\\]", "");

    private static string[] Blocks(string page, string language) =>
    [
        .. Regex.Matches(File.ReadAllText(Path.Combine(Repository.Root, page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value),
    ];
}
