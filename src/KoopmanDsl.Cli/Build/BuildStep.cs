using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Build;

/// <summary>Brings a project's stored files up to date with its declarations and data.</summary>
internal static class BuildStep
{
    public static int Run(string requestPath, TextWriter output)
    {
        var request = new BuildRequest(requestPath);
        var log = new BuildLog(request, output);
        try
        {
            Run(request, log);
        }
        catch (Exception fault) when (Disk.IsFault(fault))
        {
            log.Report(Rules.CannotWrite, log.Project, request.SharedFolder, Disk.Reason(fault.GetBaseException()));
        }

        return log.HasErrors ? ExitCode.Failure : ExitCode.Success;
    }

    /// <summary>Reports an exception that nothing expected, and keeps its details in obj/.</summary>
    public static int ReportCrash(BuildRequest request, Exception defect, TextWriter output)
    {
        string trace = Path.ChangeExtension(request.StampPath, ".crash.txt");
        AtomicFile.Write(trace, defect.ToString());
        var log = new BuildLog(request, output);
        log.Report(Rules.Crash, log.Project, defect.Message.TrimEnd('.'), trace);
        return ExitCode.Failure;
    }

    private static void Run(BuildRequest request, BuildLog log)
    {
        var stamp = new BuildStamp(request);
        List<SourceFile> sources = SourceFile.ReadAll(request);
        var project = new ProjectCompilation(request, sources);
        project.ReportErrors(log);
        DesignOptions solver = SolverSettings.Read(request, log);
        if (log.HasErrors)
        {
            return;
        }

        using FileStream turn = ProjectLock.Acquire(request.SharedFolder, log);
        ProjectDeclarations declarations = project.Declarations;
        var context = new BuildContext(request, log, stamp, new(request, declarations.StoredTypes, log, stamp));
        foreach (Parsed<LiftingDeclaration> lifting in declarations.Liftings)
        {
            if (LiftingStep.Run(context, lifting, declarations.SystemOf(lifting)?.Locations) is { } data)
            {
                foreach (Parsed<DesignDeclaration> design in declarations.Designs.Where(design => design.Basis == lifting.Type))
                {
                    DesignStep.Run(context, design, data, solver);
                }
            }
        }

        if (!log.HasErrors)
        {
            stamp.Write(project.Screen(), sources, log.Warnings);
        }
    }
}
