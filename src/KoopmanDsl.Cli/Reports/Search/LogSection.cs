using KoopmanDsl.Design;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Every signal of the training log as it was read, with a mark wherever a finding has a line.</summary>
internal static class LogSection
{
    public static Html Of(DataSet data, LiftingSpec lifting, CancellationToken cancellation)
    {
        Signal[] signals = [.. lifting.Inputs, .. lifting.Outputs];
        Envelope[] series = [.. signals.Select(_ => new Envelope())];
        Mark[] marks = [.. data.Findings(cancellation).Where(finding => finding.First is not null).SelectMany(finding => new Mark[]
        {
            new(finding.Warning.Kind, finding.First!.Value),
            new(finding.Warning.Kind, finding.First.Value with { Line = finding.LastLine }),
        })];
        (int m, int p, long sample) = (data.InputCount, data.OutputCount, 0);
        foreach (Chunk chunk in data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < chunk.Outputs.Length / p; row++, sample++)
            {
                double[] values = [.. chunk.Inputs.Span.Slice(row * m, m), .. chunk.Outputs.Span.Slice(row * p, p)];
                for (int signal = 0; signal < values.Length; signal++)
                {
                    series[signal].Add(values[signal]);
                    Array.ForEach(signal < m ? [] : marks, mark => mark.Offer(chunk.PlaceOf(row, signal - m), sample, values));
                }
            }
        }

        return ReportPage.Section(
            "log",
            "The log",
            $"The {sample} samples that the models were fitted to. A mark stands at the sample nearest to each end of a finding.",
            signals.Select((signal, i) => Figure(signal, i, series[i], marks)));
    }

    private static Html Figure(Signal signal, int index, Envelope series, Mark[] marks)
    {
        (double X, double Y)[] points = [.. series.Points];
        Chart chart = new Chart(new("sample", points.Select(point => point.X)), new(signal.Name, points.Select(point => point.Y)))
            .Line(signal.Name, Chart.Blue, points, thickness: 1);
        foreach (IGrouping<string, Mark> kind in marks.Where(mark => mark.Values is not null).GroupBy(mark => mark.Name))
        {
            MarkerType shape = kind.First().Kind switch
            {
                WarningKind.Gap => MarkerType.Triangle,
                WarningKind.SuspectReading => MarkerType.Diamond,
                _ => MarkerType.Circle,
            };
            chart.Dots(kind.Key, Chart.Orange, kind.Select(mark => ((double)mark.Sample, mark.Values![index])).Distinct(), shape, size: 6);
        }

        return chart.Figure($"log{index}", $"{signal.Name}, as it was read.");
    }

    /// <summary>The sample that is nearest to a line, which may itself have been left out.</summary>
    private sealed record Mark(WarningKind Kind, Place Place)
    {
        private long _distance = long.MaxValue;

        public long Sample { get; private set; }

        public double[]? Values { get; private set; }

        public string Name => Kind switch
        {
            WarningKind.Gap => "gap",
            WarningKind.SuspectReading => "spike or frozen stretch",
            WarningKind.RepeatedRows => "repeated rows",
            WarningKind.UnevenTime => "uneven time",
            _ => "other finding",
        };

        public void Offer(Place? place, long sample, double[] values)
        {
            if (place?.File == Place.File && Math.Abs(place.Value.Line - Place.Line) < _distance)
            {
                (_distance, Sample, Values) = (Math.Abs(place.Value.Line - Place.Line), sample, values);
            }
        }
    }
}
