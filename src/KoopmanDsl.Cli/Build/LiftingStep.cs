using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Build;

/// <summary>Reads a lifting's data, and fits its predictor unless the stored one is up to date.</summary>
internal static class LiftingStep
{
    /// <summary>The data for its designs, or null where it has none or they are at fault.</summary>
    public static DeclaredData? Run(BuildContext context, Parsed<LiftingDeclaration> parsed, SourceMap? system)
    {
        if (parsed.Declaration is not { } lifting)
        {
            return null;
        }

        SourceMap map = parsed.Locations;
        SourceSpan attribute = map.Locate(AttributeNames.Lifting);
        SourceSpan source = map.Locate(lifting.Simulation is null ? AttributeNames.CsvData : AttributeNames.SimulatedData);
        StoredWarning[] Reported(StoredWarning[] warnings)
        {
            foreach ((string id, string message) in warnings)
            {
                SourceSpan place = id == Rules.DelayTooShort.Id ? map.Locate(AttributeNames.Lifting, "Delay") : source;
                context.Log.Report(id, isError: false, place, message);
            }

            return warnings;
        }

        if (!lifting.HasData)
        {
            Reported(DelayCheck.Warnings(lifting));
            return null;
        }

        try
        {
            if (DeclaredData.Read(context, lifting, map, system) is not { } data)
            {
                return null;
            }

            StoredFile? file = context.Files.Obtain(parsed.Type, lifting, data.Hash, attribute, () =>
            {
                if (lifting.ProcessFeature is not null)
                {
                    var process = ProcessView.Fit(lifting.ToSpec(), data.Set);
                    context.Log.Progress($"Koopman: fitted {parsed.Type.QualifiedName}, with {process.Model.Describe(process.Lifting)}.");
                    return StoredContent.Of(process, data.Excerpt(isForProcess: true));
                }

                // Reported at once, since the fit may fail.
                StoredWarning[] delay = Reported(DelayCheck.Warnings(lifting));
                var model = Surrogate.Fit(lifting.ToSpec(), data.Set);

                // The parser has shown that declared equations rest at the operating point, so there the fit is what is off.
                IEnumerable<StoredWarning> fit = model.Warnings
                    .Where(warning => lifting.Simulation is null || warning.Kind != WarningKind.NotAnEquilibrium)
                    .Select(warning => new StoredWarning(warning.Kind.Rule().Id, warning.Message));
                return StoredContent.Of(model, data.Excerpt(isForProcess: false), [.. delay, .. fit]);
            });
            Reported(file is null ? [] : StoredWarning.In(file));
            data.Model = file?.Model;
            return data;
        }
        catch (KoopmanException fault)
        {
            context.Log.Report(fault, fault.Fault is Fault.InvalidArgument or Fault.RankDeficient ? attribute : source);
            return null;
        }
    }
}
