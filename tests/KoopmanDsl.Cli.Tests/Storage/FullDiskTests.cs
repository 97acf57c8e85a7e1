using System.Diagnostics;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Cli.Tests.Modelling;

namespace KoopmanDsl.Cli.Tests.Storage;

/// <summary>A write that fails is told in one line, changes no file, and leaves none behind.</summary>
public sealed class FullDiskTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task An_export_with_room_for_its_header_alone_leaves_the_earlier_pair()
    {
        string Design(string type) => Path.Combine(Fixtures.FolderOf(2), $"{type}.koopman.json");
        await ToolRun.Of("export", Design("Tanks"), "--to c --name loop -o", _folder.Path);
        long room = new FileInfo(_folder.PathOf("loop.h")).Length + 1024;
        Assert.InRange(room + 1024, 0, new FileInfo(_folder.PathOf("loop.c")).Length);
        await ToolRun.Of("export", Design("Exact"), "--to c --name loop -o", _folder.Path);
        string[] before = Contents();

        (int, string) run = await Shell($"ulimit -f {room / 1024}", $"export '{Design("Tanks")}' --to c --name loop");

        Assert.Equal((1, "error: './loop.c' cannot be written: the limit on a file's size is reached. "
            + "Raise it (ulimit -f), or write to another disk.\n"), run);
        Assert.Equal(before, Contents());
    }

    [SkippableTheory]
    [InlineData("report DESIGN -o page.html")]
    [InlineData("excite --limits u=0:1 --sample-time 1 --settling-time 60 -o plan.csv")]
    public async Task Other_commands_name_the_file_and_the_limit(string command)
    {
        (int code, string error) = await Shell("ulimit -f 1", command.Replace("DESIGN", $"'{Fixtures.PathOf("Exact")}'"));

        Assert.Matches($@"(?m)^error: '\S*{command.Split(' ')[^1]}' cannot be written: the limit on a file's size.*\n\z", error);
        Assert.Equal(1, code);
        Assert.Empty(Contents());
    }

    [SkippableTheory]
    [InlineData("true", "--help > /dev/full", "the disk is full")]
    [InlineData("true", "verify absent --json > /dev/full", "the disk is full")]
    [InlineData("ulimit -f 0", "verify absent --json > out.json", "the limit on a file's size")]
    public async Task So_does_a_standard_output_with_no_room(string limit, string command, string reason)
    {
        (int code, string error) = await Shell(limit, command);

        Assert.Matches($@"\Aerror: The output cannot be written: {reason}.*\n\z", error);
        Assert.Equal(1, code);
    }

    [Fact]
    public void A_file_that_cannot_be_put_in_place_takes_back_those_before_it()
    {
        (string old, string absent) = (_folder.Write("old.c", "old"), _folder.PathOf("absent.c"));
        string blocked = Directory.CreateDirectory(_folder.PathOf("blocked.h")).FullName;

        byte[] text = [.. "new"u8];
        IOException fault = Assert.Throws<IOException>(() => AtomicFile.WriteAll([(old, text), (absent, text), (blocked, text)]));

        Assert.Contains("blocked.h' cannot be written", fault.Message);
        Assert.Equal(["old.c: old"], Contents());
    }

    [Fact]
    public void What_a_killed_run_left_is_removed_and_nothing_else()
    {
        string id = $"{Guid.NewGuid():N}";
        string[] kept = [$"b.c.{id}.tmp", "a.c.tmp", "a.c.mine.tmp"];
        Array.ForEach([.. kept, $"a.c.{id}.tmp"], name => File.SetLastWriteTime(_folder.Write(name, ""), DateTime.Now.AddMinutes(-2)));
        string running = Path.GetFileName(_folder.Write($"a.c.{Guid.NewGuid():N}.tmp", ""));

        AtomicFile.Write(_folder.PathOf("a.c"), "");

        Assert.Equivalent(kept.Append(running).Append("a.c"), Directory.GetFiles(_folder.Path).Select(Path.GetFileName), strict: true);
    }

    [Fact]
    public void A_build_names_the_program_that_it_cannot_export()
    {
        using TestProject project = new();
        project.Settings["export"] = project.PathOf("programs");
        Directory.CreateDirectory(project.PathOf("programs/Regulator.dat-s"));

        Assert.Contains("Regulator.dat-s", project.Build().Reports("error KOOP306 SosDesign").Output);
    }

    private string[] Contents() =>
        [.. Directory.GetFiles(_folder.Path).Order().Select(path => $"{Path.GetFileName(path)}: {File.ReadAllText(path)}")];

    private async Task<(int Code, string Error)> Shell(string limit, string command)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The limits are set as on Linux.");
        string script = $"{limit}; dotnet '{typeof(Tool).Assembly.Location}' {command}";
        using var process = Process.Start(new ProcessStartInfo("bash", ["-c", script])
        {
            WorkingDirectory = _folder.Path,
            RedirectStandardError = true,

            // With it, the runtime maps its code through a large file, and cannot start under a small limit.
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        });
        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return (process.ExitCode, error);
    }
}
