using System.Diagnostics;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Cli.Tests.Exports;

public class MicrocontrollerTests
{
    [SkippableFact]
    public async Task The_exported_controller_holds_its_plant_on_a_Cortex_M4()
    {
        Skip.IfNot(
            Programs.IsOnPath("arm-none-eabi-gcc") && Programs.IsOnPath("qemu-system-arm"),
            "The cross compiler or the emulator is absent.");
        using var folder = new ScratchFolder();
        var start = new ProcessStartInfo("bash", [Path.Combine(Repository.Root, "samples", "Microcontroller", "run.sh"), folder.Path])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["KOOPMAN_DLL"] = typeof(Tool).Assembly.Location },
        };

        using var process = Process.Start(start);
        string printed = string.Concat(await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()));
        await process.WaitForExitAsync();

        Assert.True(process.ExitCode == 0, printed);
        Match result = Regex.Match(printed, @"(?s)(\d+) bytes of flash, and 0 of static RAM.*Every set point was held");
        Assert.True(result.Success, printed);
        Assert.InRange(int.Parse(result.Groups[1].Value, provider: null), 1, 5999);
    }
}
