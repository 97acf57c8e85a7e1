namespace KoopmanDsl.Generators.Emit.Formulas;

/// <summary>Writes constant tables into the file-local class, and gives the code that reads them.</summary>
internal static class TableWriter
{
    /// <summary>More literals than this would slow the compiler and the editor, and nobody would read them.</summary>
    private const int LiteralLimit = 20_000;

    private const int Base64Width = 4096;

    public static string Table(this SourceFile source, string name, string comment, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        if (rows.Sum(row => row.Count) <= LiteralLimit)
        {
            return Literals(source, "double", name, comment, rows.Select(row => row.Select(CSharp.Literal)));
        }

        return source.Lazy(name, code =>
        {
            code.Line("", $"{comment} Packed as Base64: the stored file has the numbers as text.");
            code.Line("public static readonly double[] Value = KoopmanTables.Unpack(\"\"\"");
            string text = Pack(rows.SelectMany(row => row));
            for (int start = 0; start < text.Length; start += Base64Width)
            {
                code.Line(text.Substring(start, Math.Min(Base64Width, text.Length - start)));
            }

            code.Line("\"\"\"u8);");
        });
    }

    public static string IndexTable(this SourceFile source, string name, string comment, IEnumerable<int> indices) =>
        Literals(source, "int", name, comment, [indices.Select(index => $"{index}")]);

    private static string Literals(SourceFile source, string type, string name, string comment, IEnumerable<IEnumerable<string>> rows)
    {
        source.Formulas.Section(comment);
        source.Formulas.Collection($"public static ReadOnlySpan<{type}> {name} =>", rows);
        return $"{source.FormulasName}.{name}";
    }

    private static string Pack(IEnumerable<double> values)
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        foreach (double value in values)
        {
            writer.Write(value);
        }

        return Convert.ToBase64String(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
