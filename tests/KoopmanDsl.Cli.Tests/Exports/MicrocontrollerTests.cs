using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Tests.Modelling;
using Xunit.Abstractions;

namespace KoopmanDsl.Cli.Tests.Exports;

public sealed class MicrocontrollerTests(ITestOutputHelper output) : IDisposable
{
    private static readonly string Sample = Path.Combine(Repository.Root, "samples", "Microcontroller");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_exported_controller_holds_its_plant_on_a_Cortex_M4()
    {
        RequireTools();
        string printed = await Run("bash", Path.Combine(Sample, "run.sh"), _folder.Path);

        Match result = Regex.Match(printed, @"(?s)(\d+) bytes of flash, and 0 of static RAM.*Every set point was held");
        Assert.True(result.Success, printed);
        Assert.InRange(int.Parse(result.Groups[1].Value, provider: null), 1, 5999);
    }

    /// <summary>The linker refuses more than 32 kB, and the stack, which holds the state, faults below its 8 kB.</summary>
    [SkippableFact]
    public async Task A_servo_keeps_its_torque_with_its_solver_in_32_kB_of_flash_and_8_kB_of_RAM()
    {
        RequireTools();
        (string log, string design) = (_folder.Write("log.csv", LimitedJob.Shaft.Csv(seed: 1)), _folder.PathOf("Servo.koopman.json"));
        const string Job = "--inputs volts --outputs angle,torque --controlled angle --limits volts=-220:220 --keep torque=-78.5:78.5";
        Assert.Equal(0, (await ToolRun.Of("tune", log, $"{Job} --sample-time 0.1 -o", design)).Code);
        Assert.Equal(0, (await ToolRun.Of("export", design, "--to c --single -o", _folder.Path)).Code);

        _folder.Write("board.ld", File.ReadAllText(Path.Combine(Sample, "board.ld")).Replace("= 64K", "= 32K").Replace("= 4K", "= 8K"));
        const string Flags = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -std=c99 -Os -ffreestanding -fno-math-errno "
            + "-Wall -Wextra -pedantic -Wdouble-promotion -Werror -nostdlib -T board.ld -I . -o firmware.elf servo.c";
        string program = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Exports", "Shaft.c");
        await Run("arm-none-eabi-gcc", [.. Flags.Split(' '), "-I", Sample, Path.Combine(Sample, "board.c"), program]);
        const string Board = "60 qemu-system-arm -machine mps2-an386 -nodefaults -display none -icount shift=6 "
            + "-semihosting-config enable=on,target=native -kernel firmware.elf";
        string printed = await Run("timeout", Board.Split(' '));
        output.WriteLine(await Run("arm-none-eabi-size", "firmware.elf") + printed);

        double Figure(string name) =>
            double.Parse(Regex.Match(printed, $@"{name} (\S+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.InRange(Figure("error"), 3.5, LimitedJob.Shaft.Mark.Error);
        Assert.InRange(Figure("torque"), 75, 78.5);
        Assert.InRange(Figure("state"), 1, 7 * 1024);
    }

    private static void RequireTools() => Skip.IfNot(
        Programs.IsOnPath("arm-none-eabi-gcc") && Programs.IsOnPath("qemu-system-arm"), "The cross compiler or the emulator is absent.");

    private async Task<string> Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = _folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["KOOPMAN_DLL"] = typeof(Tool).Assembly.Location },
        });
        string printed = string.Concat(await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()));
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, printed);
        return printed;
    }
}
