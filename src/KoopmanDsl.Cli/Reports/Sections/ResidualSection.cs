namespace KoopmanDsl.Cli.Reports;

/// <summary>Each sample's residual against the bound that the design assumes.</summary>
internal static class ResidualSection
{
    public static Html Of(Subject subject)
    {
        if (subject.Model.Limit is not (string unit, var residualAt))
        {
            return Html.Empty;
        }

        (double Bound, double Size)[] points =
            [.. subject.Data.Samples.Select(residualAt).Select(residual => (residual.Bound, residual.Size))];
        ILookup<bool, (double, double)> breaks = points.ToLookup(point => point.Size > point.Bound);
        Html figure = new Chart(
                new($"bound ({unit})", points.Select(point => point.Bound), IsLogarithmic: true),
                new($"residual ({unit})", points.SelectMany(point => new[] { point.Bound, point.Size }), IsLogarithmic: true))
            .Diagonal("the bound")
            .Dots("within it", Chart.Blue, breaks[false])
            .Dots("above it", Chart.Orange, breaks[true], OxyPlot.MarkerType.Triangle, size: 3)
            .Figure("residuals", Invariant($"{breaks[true].Count()} of the {points.Length} windows shown break the bound."));
        return ReportPage.Section(
            "residuals",
            "Residuals against their bound",
            "The residual is the error of one step. "
            + "A proof covers every plant whose residuals stay under the dashed line, so the wider the bound, the less can be proven.",
            [figure]);
    }
}
