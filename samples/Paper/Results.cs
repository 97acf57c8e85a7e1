using OxyPlot;

namespace Paper;

/// <summary>The folder that receives the figures and their numbers.</summary>
internal sealed class Results(string folder)
{
    public string Folder { get; } = Directory.CreateDirectory(folder).FullName;

    public void Figure(string name, PlotModel plot)
    {
        using FileStream file = File.Create(Path.Combine(Folder, $"{name}.svg"));
        new SvgExporter { Width = 720, Height = 420 }.Export(plot, file);
    }

    public void Table(string name, string header, IEnumerable<object[]> rows) =>
        File.WriteAllLines(Path.Combine(Folder, $"{name}.csv"), rows.Select(row => string.Join(',', row)).Prepend(header));
}
