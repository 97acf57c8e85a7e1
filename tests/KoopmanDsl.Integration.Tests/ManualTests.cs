using System.Text.RegularExpressions;

namespace KoopmanDsl.Integration.Tests;

/// <summary>Builds and runs the code of the README and the tutorial, as it stands there.</summary>
public class ManualTests
{
    [Fact]
    public void The_READMEs_loop_brings_an_unstable_plant_to_rest()
    {
        string[] code = Blocks("README.md", "csharp");
        using var app = new OutsideApp();
        app.Write("logs/run.csv", File.ReadAllText(Repository.Reference("paper-delay2.csv")));
        app.Write("Declarations.cs", code[0]);
        app.Write("Program.cs", $$"""
            Bench sensor = new(), actuator = sensor;
            {{code[1]}}
            // The plant behind the log, by small Euler steps. It ends the loop.
            class Bench
            {
                double _x1 = 0.5, _x2 = 0.5, _samples;
                public double Read() => _x1 + _x2;
                public void Write(double u)
                {
                    for (int i = 0; i < 1000; i++) (_x1, _x2) = (_x1 - 2e-4 * _x1, _x2 + 1e-4 * (_x2 + u - _x1 * _x1));
                    if (++_samples == 300) Environment.Exit(Math.Abs(_x2) < 1e-6 ? 0 : 1);
                }
            }
            """);

        app.Build().Reports();

        Assert.Empty(app.Run());
    }

    [Fact]
    public void The_tutorial_prints_what_it_says()
    {
        string[] code = Blocks("docs/tutorial.md", "csharp");
        using var app = new OutsideApp(OutsideApp.Reference("KoopmanDsl.Design"));
        app.Write("log.csv", File.ReadAllText(Path.Combine(Repository.Root, "samples", "Tanks", "simulated-log.csv")));
        app.Write("Declarations.cs", code[0]);
        app.Write("Program.cs", string.Concat(code[1..]));

        app.Build().Reports();

        Assert.EndsWith(Blocks("docs/tutorial.md", "text").Single().Trim(), app.Run().Trim());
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
            heading =>
                link.Value == "" || Regex.Replace(
                    heading, @"^#+ |[^\w -]", "").Replace(' ', '-').Equals(link.Value, StringComparison.OrdinalIgnoreCase)));

    private static string[] Blocks(string page, string language) =>
    [
        .. Regex.Matches(File.ReadAllText(Path.Combine(Repository.Root, page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value),
    ];
}
