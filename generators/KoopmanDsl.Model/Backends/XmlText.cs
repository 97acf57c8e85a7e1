using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace KoopmanDsl.Model.Backends;

/// <summary>Prints XML with the same line ends on every platform.</summary>
internal static class XmlText
{
    /// <param name="root">The document.</param>
    /// <param name="comment">Its second line. It must hold no text of a user's, which could end it.</param>
    public static string Of(XElement root, string comment)
    {
        StringBuilder text = new($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {comment} -->\n");
        using (var writer = XmlWriter.Create(text, new() { Indent = true, NewLineChars = "\n", OmitXmlDeclaration = true }))
        {
            root.WriteTo(writer);
        }

        return text.Append('\n').ToString();
    }
}
