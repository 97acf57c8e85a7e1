using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace KoopmanDsl.Cli.Reports;

/// <summary>
/// Markup. It is made from an interpolated string whose holes are escaped unless they are markup too, so text stays text.
/// </summary>
internal sealed class Html
{
    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Handler markup) => new(markup.Text.ToString());

    /// <summary>For markup that an XML writer has already escaped.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Join(IEnumerable<Html> parts) => new(string.Join('\n', parts.Where(part => part != Empty)));

    public override string ToString() => _markup;

    [InterpolatedStringHandler]
    internal readonly struct Handler(int literalLength, int formattedCount)
    {
        public StringBuilder Text { get; } = new(literalLength + formattedCount);

        public void AppendLiteral(string literal) => Text.Append(literal);

        public void AppendFormatted(Html markup) => Text.Append(markup._markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public void AppendFormatted(string text) => Text.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(double number, string format = "G6") =>
            Text.Append(number.ToString(format, CultureInfo.InvariantCulture));
    }
}
