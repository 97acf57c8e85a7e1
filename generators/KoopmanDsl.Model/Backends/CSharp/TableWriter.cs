using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes constant tables into the file-local class, and gives the code that reads them.</summary>
internal static class TableWriter
{
    /// <summary>More literals than this would slow the compiler and the editor, and nobody would read them.</summary>
    private const int LiteralLimit = 20_000;

    /// <summary>The compiler makes a node for each byte of a literal, and holds those of one method at a time.</summary>
    private const int PartLength = 3000;

    public static string Table(this SourceFile source, string name, string comment, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        if (rows.Sum(row => row.Count) <= LiteralLimit)
        {
            return Literals(source, "double", name, comment, rows.Select(row => row.Select(CSharpText.Literal)));
        }

        double[] values = [.. rows.SelectMany(row => row)];
        int[] parts = [.. Enumerable.Range(0, (values.Length + PartLength - 1) / PartLength)];
        string array = source.Lazy(name, code =>
        {
            code.Line("", $"{comment} Packed as Base64: the stored file has the numbers as text.");
            code.Line("public static readonly double[] Value = Unpack();");
            code.Gap();
            code.Block("private static double[] Unpack()", () =>
                code.Lines([$"double[] table = new double[{values.Length}];", .. parts.Select(i => $"Part{i}(table);"), "return table;"]));
            code.Lines(parts.Select(i => $"private static void Part{i}(Span<double> table) => "
                + $"KoopmanTables.Unpack(table[{i * PartLength}..], \"{Pack(values, i * PartLength)}\"u8);"));
        });
        return $"new ReadOnlySpan<double>({array})";
    }

    public static string Table(this SourceFile source, Table table) => table.Variable.Sort == Sort.Real
        ? source.Table(table.Variable.Name, table.Summary, table.Rows)
        : Literals(source, "int", table.Variable.Name, table.Summary, table.Rows.Select(row => row.Select(Numbers.Format)));

    private static string Literals(SourceFile source, string type, string name, string comment, IEnumerable<IEnumerable<string>> rows)
    {
        source.Formulas.Section(comment);
        source.Formulas.Collection($"public static ReadOnlySpan<{type}> {name} =>", rows);
        return $"{source.FormulasName}.{name}";
    }

    private static string Pack(double[] values, int start)
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        for (int i = start; i < Math.Min(start + PartLength, values.Length); i++)
        {
            writer.Write(values[i]);
        }

        return Convert.ToBase64String(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
