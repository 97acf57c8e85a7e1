using System.Diagnostics;
using System.Runtime.Intrinsics;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Tests.Dense;

public sealed class WithoutIntrinsicsTests
{
    private const string Switch = "DOTNET_EnableHWIntrinsic";

    /// <summary>The switch is read when a process starts, so this test runs itself again in another.</summary>
    [Fact]
    public async Task The_kernels_and_the_solver_work_without_intrinsics()
    {
        if (Environment.GetEnvironmentVariable(Switch) == "0")
        {
            Assert.False(Vector128.IsHardwareAccelerated);
            Assert.Equal(3, TileKernel.Widest.Columns);
            using var kernels = new KernelTests();
            kernels.Products_match_the_reference_in_every_variant(64);
            kernels.The_factor_its_solves_and_the_inverse_match_the_reference(64);
            kernels.The_factor_in_single_precision_solves_to_six_digits_in_any_units(64);
            kernels.Two_threads_give_the_bits_of_one(64);
            new Sdp.InteriorPointSolverTests().Random_problems_reach_their_planted_optimum();
            return;
        }

        string[] arguments = ["test", GetType().Assembly.Location, "--filter", nameof(WithoutIntrinsicsTests), "-e", $"{Switch}=0"];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_CLI_UI_LANGUAGE"] = "en" },
        };
        using var child = Process.Start(start);
        string log = await child.StandardOutput.ReadToEndAsync();
        await child.WaitForExitAsync();

        Assert.True(child.ExitCode == 0, log);
        Assert.Matches(@"Passed: +1\b", log);
    }
}
