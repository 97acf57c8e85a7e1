using System.Globalization;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Sources in which «» marks the place of the one expected diagnostic.</summary>
internal static class Marked
{
    public static void AssertDiagnostic(string id, string cure, string source)
    {
        string plain = source.Replace("«", "").Replace("»", "");
        Workbench project = Workbench.Built(plain);
        Diagnostic diagnostic = Assert.Single(project.Result.Diagnostics);
        string text = diagnostic.Location.SourceTree.ToString();

        Assert.Equal(id, diagnostic.Id);
        Assert.Contains(cure, diagnostic.GetMessage(CultureInfo.InvariantCulture));
        Assert.EndsWith(source, text.Insert(diagnostic.Location.SourceSpan.End, "»").Insert(diagnostic.Location.SourceSpan.Start, "«"));
        Assert.Equal(diagnostic.GetMessage(CultureInfo.InvariantCulture), Assert.Single(Workbench.Read(plain).Problems).Message);
    }
}
