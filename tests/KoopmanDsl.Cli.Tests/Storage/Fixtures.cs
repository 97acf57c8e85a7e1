using System.Text.Json;
using System.Text.Json.Nodes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Tests.Storage;

/// <summary>The files of format 1, and ways to alter them.</summary>
internal static class Fixtures
{
    /// <summary>It would end a string, an element, a comment or a section of XML, and start a format of C's.</summary>
    public const string OddName = "\"]]></xhtml>&amp;-->%s";

    public static string Folder { get; } = FolderOf(1);

    public static string FolderOf(int format) =>
        Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Storage", $"Format{format}");

    public static string PathOf(string type) => Path.Combine(Folder, type + StoredFileName.Suffix);

    public static JsonNode Load(string type) => JsonNode.Parse(File.ReadAllText(PathOf(type)));

    /// <summary>The text of a design whose input is <see cref="OddName"/>, and whose output would end a comment or a line.</summary>
    public static string WithOddNames() => Load("Exact")
        .With("declaration/lifting/system/inputs/0/name", JsonSerializer.Serialize(OddName))
        .With("declaration/lifting/system/outputs/0/name", JsonSerializer.Serialize("*/ *) \u0001\n#error \\"))
        .Resealed();

    /// <summary>The node at a path such as <c>proof/gain/0</c>.</summary>
    public static JsonNode At(this JsonNode root, string path) =>
        path.Split('/').Aggregate(root, (node, step) => node is JsonArray ? node[int.Parse(step, provider: null)] : node[step]);

    /// <summary>Multiplies a number, where the change is "*factor", or else puts the given JSON in a node's place.</summary>
    public static JsonNode With(this JsonNode root, string path, string change)
    {
        int last = path.LastIndexOf('/');
        JsonNode parent = last < 0 ? root : root.At(path[..last]);
        JsonNode value = change is ['*', .. var factor] ? (double)root.At(path) * (double)JsonNode.Parse(factor) : JsonNode.Parse(change);
        _ = parent is JsonArray ? parent[int.Parse(path[(last + 1)..], provider: null)] = value : parent[path[(last + 1)..]] = value;
        return root;
    }

    /// <summary>The text with both hashes made right again, as a careful editor would leave it.</summary>
    public static string Resealed(this JsonNode root)
    {
        root["declarationHash"] = JsonDigest.Of(JsonReader.Parse(root["declaration"]?.ToJsonString() ?? "null"));
        return StoredFile.Seal(JsonReader.Parse(root.ToJsonString()));
    }
}
