using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace KoopmanDsl.Integration.Tests;

public sealed class NoticeTests
{
    [Theory]
    [InlineData("KoopmanDsl")]
    [InlineData("KoopmanDsl.Cli")]
    [InlineData("KoopmanDsl.Design")]
    public void Every_bundled_assembly_has_the_notice_of_its_package(string id)
    {
        using ZipArchive package = Open(id), tool = Open("KoopmanDsl.Cli");
        string notices = Read(package, "THIRD-PARTY-NOTICES.txt");
        JsonObject libraries = JsonNode.Parse(Read(tool, "KoopmanDsl.Cli.deps.json"))["targets"].AsObject().Single().Value.AsObject();
        string[] names = [.. package.Entries.Select(entry => entry.Name)];
        string[] bundled = [.. names.Where(name => Path.GetExtension(name) == ".dll" && name.Split('.')[0] != "KoopmanDsl")];

        Assert.Equal(id == "KoopmanDsl.Design", bundled.Length == 0);
        Assert.Equal(bundled.Contains("Microsoft.CodeAnalysis.dll"), names.Contains("Roslyn-ThirdPartyNotices.rtf"));
        Assert.Contains("Permission is hereby granted, free of charge", notices);
        Assert.Contains("Redistribution and use in source and binary forms", notices);
        Assert.All(bundled, assembly =>
        {
            string library = libraries.Single(found => found.Value["runtime"]?.ToJsonString().Contains($"/{assembly}\"") == true).Key;
            string folder = Path.Combine(Packages.Restored, library.ToLowerInvariant());
            XElement[] metadata = [.. XDocument.Load(Directory.GetFiles(folder, "*.nuspec").Single()).Descendants()];
            string Field(string name) => metadata.SingleOrDefault(element => element.Name.LocalName == name)?.Value ?? "";
            string notice = Assert.Single(notices.Split("\n\n"), entry => entry.Split('\n')[0] == library.Replace('/', ' '));

            // Another licence would need its own text in the file.
            Assert.Matches(@"\n    Licence:   (MIT|BSD-3-Clause)\n", notice);
            Assert.All([assembly, Field("authors"), Field("copyright"), Field("license")], part => Assert.Contains(part, notice));
        });
    }

    [Fact]
    public void The_readers_of_Parquet_and_HDF5_reach_neither_the_compiler_nor_an_app()
    {
        using ZipArchive main = Open("KoopmanDsl"), design = Open("KoopmanDsl.Design");
        string[] holders = [.. main.Entries.Concat(design.Entries).Select(entry => entry.FullName)];

        Assert.Equal(
            ["tools/KoopmanDsl.Formats.dll", "tools/Parquet.dll", "tools/PureHDF.dll"],
            holders.Where(path => Regex.IsMatch(path, "Formats|Parquet|PureHDF")).Order(StringComparer.Ordinal));
        Assert.DoesNotMatch("Formats|Parquet|PureHDF", Read(design, "KoopmanDsl.Design.nuspec") + Read(main, "KoopmanDsl.nuspec"));
    }

    private static ZipArchive Open(string id) => ZipFile.OpenRead(Path.Combine(Packages.Feed, $"{id}.{Packages.Version}.nupkg"));

    private static string Read(ZipArchive package, string name)
    {
        using var reader = new StreamReader(package.Entries.Single(entry => entry.Name == name).Open());
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
