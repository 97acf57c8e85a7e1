using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Measures an axis's numbers as the widest common font sets them. OxyPlot's own guess is far too narrow for a browser.</summary>
/// <remarks>OxyPlot asks for a whole render context to measure with. Nothing is drawn on this one.</remarks>
internal sealed class WidestFont() : PdfRenderContext(1, 1, OxyColors.Transparent)
{
    /// <summary>That of a digit of DejaVu Sans, over the font's size.</summary>
    private const double DigitWidth = 0.64;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(DigitWidth * fontSize * (text?.Length ?? 0), 1.2 * fontSize);
}
