using System.Xml.Linq;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.StructuredText;

/// <summary>A function block as a project in PLCopen XML 2.01, which is how PLCs' editors import one.</summary>
internal sealed class PlcOpenProject(FunctionBlock block)
{
    /// <summary>The schema asks for a time. With this one, a design always gives the same file.</summary>
    private const string NoTime = "1970-01-01T00:00:00";

    private static readonly XNamespace Plc = "http://www.plcopen.org/xml/tc6_0201", Xhtml = "http://www.w3.org/1999/xhtml";

    public static IReadOnlyList<(string Name, string Text)> Print(Export export)
    {
        XElement Scale(string language) => Node(language, Node("scaling", new XAttribute("x", 1), new XAttribute("y", 1)));
        XElement project = Node(
            "project",
            Node(
                "fileHeader",
                new XAttribute("companyName", ""),
                new XAttribute("productName", "KoopmanDsl"),
                new XAttribute("productVersion", typeof(Export).Assembly.GetName().Version!.ToString(3)),
                new XAttribute("creationDateTime", NoTime)),
            Node("contentHeader", Name(export.Name), Node("coordinateInfo", Scale("fbd"), Scale("ld"), Scale("sfc"))),
            Node("types", Node("dataTypes"), Node("pous", new PlcOpenProject(new(export)).Unit(export.Name))),
            Node("instances", Node("configurations")));
        return [($"{export.Name}.xml", XmlText.Of(project, $"{export.Name}: {ReviewSheet.Mark}."))];
    }

    private static XElement Node(string name, params object?[] content) => new(Plc + name, content);

    private static XAttribute Name(string name) => new("name", name);

    private static XElement Prose(string name, string text) => Node(name, new XElement(Xhtml + "xhtml", text));

    private static XElement Simple(string value) => Node("simpleValue", new XAttribute("value", value));

    private static XElement? Group(string name, IEnumerable<XElement> variables, params XAttribute[] qualifiers) =>
        variables.ToArray() is [_, ..] all ? Node(name, qualifiers, all) : null;

    private XElement Unit(string name)
    {
        IEnumerable<XElement> state = block.State.SelectMany(
            group => group.Variables.Select((variable, i) => Declare(variable, null, i == 0 ? group.Summary : null)));
        ILookup<bool, XElement> locals = block.Locals.ToLookup(FunctionBlock.IsTemporary, local => Declare(local, null, null));
        XElement variables = Node(
            "interface",
            Group("inputVars", block.Pins.Inputs.Select(Declare)),
            Group("outputVars", block.Pins.Outputs.Select(Declare)),
            Group("localVars", state.Concat(locals[false])),
            Group("localVars", block.Tables.Select(Declare), new XAttribute("constant", true)),
            Group("tempVars", locals[true]));
        return Node(
            "pou",
            Name(name),
            new XAttribute("pouType", "functionBlock"),
            variables,
            Node("body", Prose("ST", block.Body)),
            Prose("documentation", string.Join("\n", block.Sheet)));
    }

    private XElement Declare(Pin pin) => Declare(pin.Variable, pin.Start is null ? null : Simple(block.Text(pin.Start)), pin.Summary);

    private XElement Declare(Table table)
    {
        IEnumerable<XElement> entries = block.Entries(table).SelectMany(row => row).Select(entry => Node("value", Simple(entry)));
        return Declare(table.Variable, Node("arrayValue", entries), table.Summary);
    }

    // An editor turns the documentation into a comment.
    private XElement Declare(Variable variable, XElement? start, string? summary)
    {
        XElement scalar = Node(block.TypeOf(variable.Sort));
        XElement bounds = Node("dimension", new XAttribute("lower", 0), new XAttribute("upper", variable.Length - 1));
        return Node(
            "variable",
            Name(variable.Name),
            Node("type", variable.IsArray ? Node("array", bounds, Node("baseType", scalar)) : scalar),
            start is null ? null : Node("initialValue", start),
            summary is null ? null : Prose("documentation", StPrinter.Harmless(summary)));
    }
}
