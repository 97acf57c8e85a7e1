using KoopmanDsl.Design;
using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using MathNet.Numerics.LinearAlgebra;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The data in a plane for each output and, where there is a proof, the shadow of its region on that plane.</summary>
internal static class RegionSection
{
    private const int Corners = 90;

    public static Html Of(Subject subject, Controller? controller)
    {
        Controller? proven = controller is { Certificate.IsVerified: true } ? controller : null;
        return ReportPage.Section(
            "region",
            proven is null ? "The data and the operating point"
            : subject.Standing != Standing.NoGuarantee ? "The certified region over the data"
            : "The proof's region over the data",
            proven is null
                ? "A design needs data on all sides of the operating point, and near it."
                : "The region has a dimension for each entry of the window. The outline encloses its shadow on this plane, "
                  + "so a window inside the outline may still be outside the region.",
            subject.Lifting.Outputs.Select((_, output) => Plane(subject, proven, output)));
    }

    private static Html Plane(Subject subject, Controller? controller, int output)
    {
        LiftingSpec lifting = subject.Lifting;
        var layout = lifting.Layout();
        (Signal[] signals, IReadOnlyList<string> names) = (lifting.WindowSignals(), lifting.WindowNames());

        // The newest output, against itself a sample earlier or else against another entry.
        int across = layout.NewestOutput + output;
        int up = layout.OutputDelay > 1 ? across - layout.Outputs
            : layout.FirstOutput > 0 ? Math.Min(output, layout.FirstOutput - 1)
            : (across + 1) % layout.Size;
        (double X, double Y) Place(IList<double> window) => (window[across] + signals[across].Nominal, window[up] + signals[up].Nominal);
        ILookup<bool, (double X, double Y)> inside = subject.Data.Samples.ToLookup(
            sample => controller?.LevelAt([.. sample.Window.Zip(signals, (value, signal) => value + signal.Nominal)]) <= 1,
            sample => Place(sample.Window));
        (double X, double Y) centre = Place(new double[layout.Size]);
        (double X, double Y)[] outline = controller is null ? [] : [.. Outline(controller.Coefficients.Shape(), across, up).Select(Place)];
        (double X, double Y)[] all = [centre, .. outline, .. inside[false], .. inside[true]];
        Chart chart = new Chart(new(names[across], all.Select(point => point.X)), new(names[up], all.Select(point => point.Y)))
            .Dots(controller is null ? "window" : "outside", Chart.Grey, inside[false])
            .Dots("inside", Chart.Blue, inside[true], size: 2.5)
            .Dots("operating point", Chart.Orange, [centre], MarkerType.Diamond, size: 5);
        return (controller is null ? chart : chart.Line("V = 1", Chart.Blue, outline))
            .Figure($"region{output}", $"Windows of the data in the plane of {names[across]} and {names[up]}.");
    }

    /// <summary>The points of the ellipsoid {Fv : ‖v‖ ≤ 1} that cast the edge of its shadow.</summary>
    private static IEnumerable<Vector<double>> Outline(Matrix<double> shape, int across, int up)
    {
        Matrix<double> plane = Matrix<double>.Build.DenseOfRowVectors(shape.Row(across), shape.Row(up)).NormalizeRows(2).Svd().VT;
        return Enumerable.Range(0, Corners + 1).Select(corner => double.SinCosPi(2.0 * corner / Corners))
            .Select(angle =>
                shape * ((angle.CosPi * plane.Row(0)) + (plane.RowCount > 1 ? angle.SinPi : 0) * plane.Row(plane.RowCount > 1 ? 1 : 0)));
    }
}
