using System.Diagnostics;
using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Build;

/// <summary>Solves a design unless the stored one is up to date and passes the exact check.</summary>
internal static class DesignStep
{
    public static void Run(BuildContext context, Parsed<DesignDeclaration> parsed, DeclaredData data, DesignOptions solver)
    {
        DesignDeclaration design = parsed.Declaration ?? throw new UnreachableException("Its error stops the build earlier.");
        SourceMap map = parsed.Locations;
        string role = design.Kind.Attribute;
        string? export = design is SosDeclaration && context.Request.ExportFolder is { } folder
            ? Path.Combine(folder, context.Files.NameOf(parsed.Type)[..^StoredFileName.Suffix.Length] + ".dat-s")
            : null;
        DesignResult? solved = null;
        DesignResult Solve() => solved ??= Timed(context.Log, parsed.Type, design, data, solver with { ExportPath = export });
        try
        {
            _ = export is null ? null : Directory.CreateDirectory(Path.GetDirectoryName(export) ?? ".");
            StoredFile? file = context.Files.Obtain(parsed.Type, design, data.Hash, map.Locate(role), () => data.Content(design, Solve()));
            foreach ((string id, string message) in file is null ? [] : Warnings(design, file, data))
            {
                context.Log.Report(id, isError: false, map.Locate(role), message);
            }

            if (file?.Certificate is { IsBoundRefuted: true, RefutationRatio: var ratio })
            {
                context.Log.Report(
                    Rules.RefutedBoundAllowed,
                    map.Locate(role, "AllowRefutedBound"),
                    Invariant($"'{parsed.Type.Name}' guarantees nothing: the residual in the data is {ratio:G4} times the most ")
                    + "that its assumed bound allows. Raise StateBound and InputBound by that factor, "
                    + $"or use {DesignKinds.DefaultMethod}.");
            }

            if (file is not null && export is not null)
            {
                // The program is not stored, so only a search can give it. The stored law stays as it is.
                Solve();
                context.Stamp.Watch(export);
            }
        }
        catch (Exception fault) when (export is not null && IsAboutExport(fault))
        {
            context.Log.Report(Rules.CannotWrite, map.Locate(role), export, Disk.Reason(fault.GetBaseException()));
        }
        catch (KoopmanException fault)
        {
            SourceSpan location = fault.Fault switch
            {
                Fault.InvalidDenominator when map.Attributes.Any(attribute => attribute.Name == SosKind.DenominatorAttribute) =>
                    map.Locate(SosKind.DenominatorAttribute),
                Fault.BoundRefuted => map.Locate(role, "StateBound"),
                _ => map.Locate(role),
            };
            string name = parsed.Type.QualifiedName, page = Path.Combine(context.Request.SharedFolder, $"{name}.failure.html");
            context.Log.Report(fault.Fault.Rule(), location, fault.Message + FailureSubject.Write(page, name, design, data, fault));
        }
    }

    private static bool IsAboutExport(Exception fault) =>
        Disk.IsFault(fault is KoopmanException { Fault: Fault.InvalidArgument, InnerException: { } cause } ? cause : fault);

    private static IEnumerable<StoredWarning> Warnings(DesignDeclaration design, StoredFile file, DeclaredData data) =>
        StoredWarning.Predates(file)
            ? design.Designer().Review(design, file, data.Set)
                .Select(warning => new StoredWarning(FaultRules.IdOf(warning.Kind), warning.Message))
            : StoredWarning.In(file);

    private static DesignResult Timed(BuildLog log, HostType type, DesignDeclaration design, DeclaredData data, DesignOptions options)
    {
        var clock = Stopwatch.StartNew();
        DesignResult result = data.Design(design, options, stage: null, CancellationToken.None);
        string verdict = result.Certificate switch
        {
            { IsVerified: false } => "with no certificate",
            { IsBoundRefuted: true } => "with no guarantee",
            _ => "and verified its proof",
        };
        log.Progress(Invariant($"Koopman: designed {type.QualifiedName} in {clock.Elapsed.TotalSeconds:F1} s, {verdict}."));
        if (design is SosDeclaration && result.Certificate.Paragraphs.FirstOrDefault(p => p.Heading == Paragraph.Next) is { } advice)
        {
            log.Progress($"Koopman: {type.QualifiedName} could certify more. {advice.Text}");
        }

        return result;
    }
}
