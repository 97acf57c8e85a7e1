using System.IO.Compression;

namespace KoopmanDsl.Design.Tests.Data;

/// <summary>Writes the least .xlsx file that holds some sheets.</summary>
internal static class Workbook
{
    /// <summary>Starts a sheet that is hidden.</summary>
    public const char Hidden = '~';

    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Each sheet is rows between line ends, and cells between commas.</summary>
    public static byte[] Of(params string[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, params string[] xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(string.Concat(xml));
            }

            string State(int i) => sheets[i - 1].StartsWith(Hidden) ? "hidden" : "visible";
            string Each(Func<int, string> xml) => string.Concat(Enumerable.Range(1, sheets.Length).Select(xml));
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>",
                Each(i => $"<sheet name='Sheet{i}' sheetId='{i}' state='{State(i)}' r:id='r{i}'/>"),
                "</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
                Each(i => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>"),
                "</Relationships>");
            foreach ((int i, string sheet) in sheets.Index())
            {
                string[] lines = sheet.TrimStart(Hidden).Split('\n');
                string rows = string.Concat(lines.Select((line, row) => $"<row r='{row + 1}'>{Cells(line, row + 1)}</row>"));
                Add($"xl/worksheets/sheet{i + 1}.xml", $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cells(string line, int row) => string.Concat(line.Split(',').Select((cell, column) => cell switch
    {
        "" => "",
        [>= 'A', ..] => $"<c r='{(char)('A' + column)}{row}' t='inlineStr'><is><t>{cell}</t></is></c>",
        _ => $"<c r='{(char)('A' + column)}{row}'><v>{cell}</v></c>",
    }));
}
