using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Design.Tests;

public class ExternalSolverDesignTests
{
    private static readonly PlantEquations Pendulum = TruePlants.Named("pendulum");

    [SkippableTheory]
    [InlineData(SdpSolver.Csdp)]
    [InlineData(SdpSolver.Sdpa)]
    public void Another_solver_reaches_the_same_region_through_the_same_check(SdpSolver solver)
    {
        Controller theirs = SkipIfAbsent(() => Design(new() { Solver = solver }));

        Assert.Equal(Design(new()).Certificate.Coverage, theirs.Certificate.Coverage, 0.01);
        ClosedLoop.AssertCertificateHolds(Pendulum, theirs, 2);
    }

    [SkippableTheory]
    [InlineData(SdpSolver.Csdp)]
    [InlineData(SdpSolver.Sdpa)]
    public void Another_solver_reaches_the_same_Lifted_verdicts(SdpSolver solver)
    {
        (DesignSpec spec, DataSet data) = (LiftedLogs.Spec("bilinear-unstable"), LiftedLogs.Load("bilinear-unstable"));

        Assert.True(
            SkipIfAbsent(() => ControllerDesign.Run(spec with { Radius = 1 }, data, new() { Solver = solver })).Certificate.IsVerified);
        Assert.Equal(
            Fault.Infeasible, Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec, data, new() { Solver = solver })).Fault);
    }

    [Fact]
    public void A_missing_solver_is_named()
    {
        using var folder = new ScratchFolder();

        Assert.Equal(
            Fault.SolverUnavailable,
            Assert.Throws<KoopmanException>(() => Design(new() { Solver = SdpSolver.Csdp, SolverPath = folder.PathOf("absent") })).Fault);
    }

    [SkippableTheory]
    [InlineData("absent/program.dat-s", "Make the folder")]
    [InlineData("", "no file in a folder")]
    [InlineData("full", "the disk is full")]
    public void An_export_path_that_cannot_be_written_is_named(string name, string reason)
    {
        using var folder = new ScratchFolder();
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux has a device that is always full.");
        File.CreateSymbolicLink(folder.PathOf("full"), "/dev/full");

        KoopmanException fault = Assert.Throws<KoopmanException>(() => Design(new() { ExportPath = folder.PathOf(name) }));

        Assert.Equal(Fault.InvalidArgument, fault.Fault);
        Assert.All(["ExportPath", folder.PathOf(name), reason], part => Assert.Contains(part, fault.Message));
    }

    [Fact]
    public void A_failed_design_exports_the_program_that_decided_it()
    {
        using var folder = new ScratchFolder();
        var options = new DesignOptions { ExportPath = folder.PathOf("program.dat-s") };

        Assert.Throws<KoopmanException>(
            () => ControllerDesign.Run(new(TruePlants.Paper.Lifting(1, 2)), TruePlants.Paper.Simulate(2000, 2, 1), options));
        Assert.Equal(SdpStatus.PrimalInfeasible, new InteriorPointSolver().Solve(SdpaReader.Read(options.ExportPath), new()).Status);
    }

    private static Controller Design(DesignOptions options) =>
        ControllerDesign.Run(new(Pendulum.Lifting(2, 1, SurrogateModel.Linear)), Pendulum.Simulate(2000, 3, 1), options);

    private static Controller SkipIfAbsent(Func<Controller> design)
    {
        try
        {
            return design();
        }
        catch (KoopmanException failure) when (failure.Fault == Fault.SolverUnavailable)
        {
            throw new SkipException(failure.Message);
        }
    }
}
