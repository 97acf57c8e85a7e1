namespace KoopmanDsl.Design;

/// <summary>Blames a refusal on the wrong readings in a log, where it has such as no model can make good.</summary>
internal static class LogCauses
{
    /// <exception cref="KoopmanException">No controller could be certified.</exception>
    public static T Explain<T>(DataSet data, Func<T> design, CancellationToken cancellation)
    {
        try
        {
            return design();
        }
        catch (KoopmanException fault) when (MayBeTheReadings(fault.Fault))
        {
            Warning? likeliest = data.Findings(cancellation).Where(finding => finding.SpoilsModel).Select(finding => finding.Warning)
                .MinBy(warning => warning.Kind != WarningKind.WrappedReading);
            if (likeliest is null)
            {
                throw;
            }

            throw new KoopmanException(fault.Fault, $"No controller can be certified, most likely because of {likeliest.Message}", fault);
        }
    }

    private static bool MayBeTheReadings(Fault fault) => fault
        is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided or Fault.BoundRefuted or Fault.RivalModel or Fault.NoiseInExactData;
}
