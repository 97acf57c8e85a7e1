using System.Runtime.Loader;
using KoopmanDsl.Generators.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>A user's project in memory, with the generator run over it.</summary>
internal sealed class Workbench
{
    public static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose);

    public static readonly MetadataReference[] References =
    [
        .. new[] { "System.Private.CoreLib", "System.Runtime", "System.Memory", "System.Collections", "System.Runtime.Intrinsics" }
            .Select(name => Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location), name + ".dll"))
            .Append(typeof(Signal).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly Lazy<System.Reflection.Assembly> _assembly;

    public Workbench(Compilation input, params IEnumerable<AdditionalText> files)
    {
        Input = input;
        GeneratorDriverOptions options = new(default, trackIncrementalGeneratorSteps: true);
        var syntax = (CSharpParseOptions)input.SyntaxTrees.First().Options;
        Driver = CSharpGeneratorDriver.Create([new KoopmanGenerator().AsSourceGenerator()], files, syntax, driverOptions: options)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out _);
        Output = output;
        Assert.Null(Result.Exception);
        _assembly = new(() => new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(Emit())));
    }

    public Compilation Input { get; }

    public Compilation Output { get; }

    public GeneratorDriver Driver { get; }

    public GeneratorRunResult Result => Driver.GetRunResult().Results[0];

    public System.Reflection.Assembly Assembly => _assembly.Value;

    /// <summary>Each source is a file, File0.cs and on, that starts with the usings on its first line.</summary>
    public static Compilation Compile(params string[] sources) => CSharpCompilation.Create(
        "App",
        sources.Select((source, i) => Parse(source, $"File{i}.cs")),
        References,
        new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, warningLevel: 9999,
            nullableContextOptions: NullableContextOptions.Enable));

    public static SyntaxTree Parse(string source, string path) =>
        CSharpSyntaxTree.ParseText("using System; using KoopmanDsl; " + source, ParseOptions, path);

    public static ProjectDeclarations Read(params string[] sources) => DeclarationReader.Read(Compile(sources));

    /// <summary>As after a build: every type that needs one has a stored file, with made-up numbers.</summary>
    public static Workbench Built(string source, MadeUpFiles files = null)
    {
        Compilation input = Compile(source);
        return new(input, (files ?? new()).For(input));
    }

    public static AdditionalText File(string name, string text) => new TextFile(Path.Combine("project", name), text);

    /// <summary>Asserts that the generator reported no error, and that the compiler warns of nothing in what it wrote.</summary>
    public Workbench Clean()
    {
        Assert.DoesNotContain(Result.Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        _ = Assembly;
        return this;
    }

    public byte[] Emit()
    {
        using MemoryStream image = new();
        var result = Output.Emit(image);
        bool IsUndocumentedByUser(Diagnostic d) => d.Id == "CS1591" && Input.ContainsSyntaxTree(d.Location.SourceTree);
        Diagnostic[] found = [.. result.Diagnostics.Where(d => d.Severity >= DiagnosticSeverity.Warning && !IsUndocumentedByUser(d))];
        Assert.True(found.Length == 0, string.Join("\n", found.Take(5)));
        return image.ToArray();
    }

    public CompiledType Type(string name) => new(Assembly.GetType(name, throwOnError: true));

    private sealed class TextFile(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }
}
