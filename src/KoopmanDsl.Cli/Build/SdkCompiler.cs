using System.Reflection;
using System.Runtime.Loader;

namespace KoopmanDsl.Cli.Build;

/// <summary>Runs the build step on the SDK's Roslyn, which is precompiled, and reads C# exactly as the compiler will.</summary>
/// <remarks>The default context has the tool's own Roslyn, so whatever uses Roslyn is loaded again in this one.</remarks>
internal sealed class SdkCompiler(string folder) : AssemblyLoadContext(nameof(SdkCompiler))
{
    /// <summary>The same static method on the SDK's Roslyn, or <paramref name="step"/> itself where that cannot be loaded.</summary>
    public static Func<string, TextWriter, int> Bind(BuildRequest request, Func<string, TextWriter, int> step)
    {
        string folder = request.Settings["compiler"];
        if (request.Settings["sdkRuntime"] != Environment.Version.ToString(2)
            || !File.Exists(Path.Combine(folder, "Microsoft.CodeAnalysis.CSharp.dll")))
        {
            return step;
        }

        Assembly copy = new SdkCompiler(folder).LoadFromAssemblyPath(step.Method.Module.Assembly.Location);
        var method = (MethodInfo?)copy.ManifestModule.ResolveMethod(step.Method.MetadataToken);
        return method?.CreateDelegate<Func<string, TextWriter, int>>() ?? step;
    }

    protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name switch
    {
        "Microsoft.CodeAnalysis" or "Microsoft.CodeAnalysis.CSharp" => LoadFrom(folder, assemblyName),
        "KoopmanDsl.Generators" => LoadFrom(AppContext.BaseDirectory, assemblyName),
        _ => null,
    };

    private Assembly LoadFrom(string place, AssemblyName name) =>
        LoadFromAssemblyPath(Path.GetFullPath(Path.Combine(place, name.Name + ".dll")));
}
