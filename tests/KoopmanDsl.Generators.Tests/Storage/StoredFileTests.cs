using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Storage;

public class StoredFileTests
{
    private static readonly Compilation Project = Workbench.Compile(Sources.Regulator);
    private static readonly AdditionalText[] Files = [.. new MadeUpFiles().For(Project)];
    private static readonly string Text = Files[1].GetText().ToString();

    public static TheoryData<string, string, string> Faults => new()
    {
        { "KOOP301", "is missing", "missing" },
        { "KOOP301", "truncated", "truncated" },
        { "KOOP301", "merge conflict", "conflict" },
        { "KOOP301", "altered", "altered" },
        { "KOOP301", "wrong shape", "short level" },
        { "KOOP301", "wrong shape", "bad factor" },
        { "KOOP301", "given twice", "repeated term" },
        { "KOOP301", "does not match its hash", "other declaration" },
        { "KOOP301", "another declaration", "stale" },
        { "KOOP301", "no verified proof", "unverified" },
        { "KOOP305", "format 4", "newer" },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_file_that_is_not_right_gives_one_error_and_members_that_throw(string id, string reason, string fault)
    {
        string text = fault switch
        {
            "truncated" => Text[..(Text.Length / 2)],
            "conflict" => Text.Replace("  \"dataHash", "<<<<<<< HEAD\n  \"dataHash"),
            "altered" => Text.Replace("\"decayRate\": 0.9", "\"decayRate\": 0.8"),
            "short level" => Resealed(root => root["law"]["level"].AsArray().RemoveAt(3)),
            "bad factor" => Resealed(root => root["law"]["numerators"][0][0]["factors"][0] = 4),
            "repeated term" => Resealed(root => root["law"]["numerators"][0][0]["factors"][0] = 1),
            "other declaration" => Resealed(root => root["declaration"]["decayRate"] = 0.5),
            "stale" => new MadeUpFiles()
                .Text("Regulator", Workbench.Read(Sources.Regulator.Replace("Seed = 1", "Seed = 2")).Designs[0].Declaration),
            "unverified" => Resealed(root => root["certificate"]["isVerified"] = false),
            _ => "{ \"format\": 4 }",
        };
        Workbench project =
            new(Project, Files[0], Workbench.File(fault == "missing" ? "Other.koopman.json" : "Regulator.koopman.json", text));

        Diagnostic error = Assert.Single(project.Result.Diagnostics);
        Assert.Equal((id, DiagnosticSeverity.Error), (error.Id, error.Severity));
        Assert.Contains(reason, error.GetMessage(CultureInfo.InvariantCulture));
        Assert.Equal("SosDesign(typeof(Model))", error.Location.SourceTree.GetText().ToString(error.Location.SourceSpan));
        Assert.Throws<InvalidOperationException>(() => project.Type("Regulator").Call("Law", new double[4], 1));
        Assert.Throws<InvalidOperationException>(() => project.Type("Regulator").Get<bool>("IsCertified"));
    }

    [Fact]
    public void Another_tool_may_reformat_and_reorder_a_file()
    {
        JsonObject reversed =
            new(JsonNode.Parse(Text).AsObject().Reverse().Select(member => KeyValuePair.Create(member.Key, member.Value.DeepClone())));
        string text = "\uFEFF" + reversed.ToJsonString(new() { WriteIndented = true, NewLine = "\r\n" }).Replace("0.125", "1.250e-1");

        Assert.Equal(StoredFileReading.Of(Text).File.Checksum, StoredFileReading.Of(text).File?.Checksum);
    }

    [Fact]
    public void Text_and_numbers_read_back_exactly_here_and_in_the_framework()
    {
        Random random = new(1);
        double[] numbers =
            [.. Enumerable.Range(0, 2000).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64())).Where(double.IsFinite)];
        string words = new([.. Enumerable.Range(0, 0x3000).Select(code => (char)code), .. "😀"]);
        string text = JsonWriter.Indented(Json.Object(("numbers", Json.Array(numbers)), (words, words)));

        Assert.Equal(numbers, JsonReader.Parse(text)["numbers"].AsNumbers(numbers.Length));
        Assert.Equal(numbers, JsonElement.Parse(text).GetProperty("numbers").Deserialize<double[]>());
        Assert.Equal((words, words), (JsonReader.Parse(text)[words].AsString(), JsonElement.Parse(text).GetProperty(words).GetString()));
    }

    [Fact]
    public void A_random_edit_gives_a_reason_or_the_very_same_values()
    {
        const string Alphabet = "{}[]\",:\\ue-+.0123456789 \nntf\0é";
        Random random = new(2);
        for (int trial = 0; trial < 1500; trial++)
        {
            int at = random.Next(Text.Length);
            string edited =
                Text.Remove(at, Math.Min(random.Next(4), Text.Length - at)).Insert(at, random.GetString(Alphabet, random.Next(3)));
            StoredFileReading reading = StoredFileReading.Of(edited);

            Assert.True(reading.File is null ? reading.Reason.Length > 0 : StoredFile.Seal(reading.File.Root) == Text, edited);
        }

        Assert.All(Enumerable.Range(0, 500), length => Assert.NotNull(StoredFileReading.Of(random.GetString(Alphabet, length)).Reason));
        Assert.Contains("nested", StoredFileReading.Of(new('[', 1_000_000)).Reason);
    }

    [Fact]
    public void A_random_value_under_a_fresh_checksum_gives_a_reason_or_a_file()
    {
        string[] values = ["null", "-1", "0", "3", "1e9", "0.5", "[]", "{}", "[[]]", "\"Sin\"", "true"];
        static IEnumerable<JsonNode> Below(JsonNode node) =>
            (node switch { JsonObject o => o.Select(m => m.Value), JsonArray a => a, _ => [] }).OfType<JsonNode>()
                .SelectMany(child => Below(child).Append(child));
        Random random = new(3);
        int refused = Enumerable.Range(0, 600).Count(trial => StoredFileReading.Of(Resealed(
            root => random.GetItems([.. Below(root)], 1)[0].ReplaceWith(JsonNode.Parse(values[random.Next(values.Length)])),
            Files[trial % 2].GetText().ToString())).File is null);

        Assert.InRange(refused, 300, 599);
    }

    [Fact]
    public void Equal_names_in_two_namespaces_have_qualified_files_and_a_qualified_file_wins()
    {
        Compilation twice = Workbench.Compile($"namespace A {{ {Sources.Regulator} }} namespace B.C {{ {Sources.Model} }}");
        List<AdditionalText> files = new MadeUpFiles().For(twice);
        Assert.Equal(
            ["A.Model.koopman.json", "B.C.Model.koopman.json", "Regulator.koopman.json"],
            files.Select(file => Path.GetFileName(file.Path)));
        Assert.Empty(new Workbench(twice, files).Clean().Result.Diagnostics);

        Workbench shadowed = new(twice, [.. files, Workbench.File("A.Regulator.koopman.json", "")]);
        Assert.StartsWith(
            "'A.Regulator.koopman.json' is damaged", Assert.Single(shadowed.Result.Diagnostics).GetMessage(CultureInfo.InvariantCulture));
    }

    /// <summary>Pins the layout, the declaration's hash and the checksum, on which every committed file depends.</summary>
    [Fact]
    public Task Format_3_keeps_its_text() => Verify(new MadeUpFiles { Digits = 3 }.For(Project)[1].GetText().ToString(), "json")
        .UseDirectory("../Snapshots").UseFileName("Format3");

    private static string Resealed(Action<JsonNode> edit, string text = null)
    {
        JsonNode root = JsonNode.Parse(text ?? Text);
        edit(root);
        return StoredFile.Seal(JsonReader.Parse(root.ToJsonString()));
    }
}
