using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The members of a design. Without a stored law, each of them throws.</summary>
internal static class DesignEmitter
{
    private const string StatusType = "global::KoopmanDsl.ControllerStatus";

    public static void Emit(SourceFile source, DesignDeclaration design, StoredFile? file)
    {
        var sheet = ReviewSheet.Of(file);
        source.Opening.AddRange(sheet?.Lines() ?? []);
        WriteProperties(source, design.Interface, sheet);
        new LoopMembers(source, design.Interface, sheet?.Program).Write();
        if (sheet is not null)
        {
            // The user's part may have fields too, and only an automatic layout needs no order between the parts.
            const string Interop = "global::System.Runtime.InteropServices";
            bool needsLayout = source.Type is { IsStruct: true, HasOwnLayout: false };
            source.Attributes.AddRange(needsLayout ? [$"[{Interop}.StructLayout({Interop}.LayoutKind.Auto)]"] : []);
            new LoopStruct(source, sheet.Program).Write();
        }
    }

    private static void WriteProperties(SourceFile source, LoopInterface signals, ReviewSheet? sheet)
    {
        LoopStruct? loop = sheet is null ? null : new(source, sheet.Program);
        string readOnly = source.Type.IsStruct ? "readonly " : "";
        source.Property(
            "What is proven about this controller, under which assumption, and how far the data support it.",
            "static global::KoopmanDsl.Certificate Certificate",
            sheet is null ? null : source.Lazy("Certificate", code => WriteCertificate(code, sheet.Certificate)));
        source.Property(
            sheet?.Program.IsCertified.Summary ?? "Whether the certificate applies now.",
            $"{readOnly}bool IsCertified",
            loop?.Invoke(sheet!.Program.IsCertified, []));
        WriteStatus(source, $"public {readOnly}{StatusType} {source.Type.NameFor("Status")}", sheet?.Program);
        if (signals.Window is not null)
        {
            source.Property(
                "V of the present window. Where there is a certified region, it is at most 1 there.",
                $"{readOnly}double Level",
                loop?.Invoke(sheet!.Program.Window!.Level, []));
        }
    }

    private static void WriteStatus(SourceFile source, string header, LoopProgram? program)
    {
        CodeWriter code = source.Members;
        code.Summary(StatusFlag.RoutineSummary);
        if (program is null)
        {
            code.Line($"{header} => {source.ThrowNotBuilt}");
            return;
        }

        code.Block(header, () => code.Block("get", () =>
        {
            IEnumerable<string> results = StatusFlag.All.Select(flag => $"out bool is{flag.Name}");
            code.Line($"{new LoopStruct(source, program).Invoke(program.Status, results)};");
            code.Line($"return {StatusType}.None");
            code.Indented(() => code.Lines(StatusFlag.All.Select((flag, i) =>
                $"| (is{flag.Name} ? {StatusType}.{flag.Name} : 0){(i == StatusFlag.All.Count - 1 ? ";" : "")}")));
        }));
    }

    private static void WriteCertificate(CodeWriter code, CertificateParts certificate)
    {
        string[] lines = [.. certificate.Lines()];
        code.Line("public static readonly global::KoopmanDsl.Certificate Value = new(");
        code.Indented(() => code.Lines(lines.Select((line, i) =>
            (i == 0 ? "" : "+ ") + (i < lines.Length - 1 ? CSharpText.Literal(line + "\n") : CSharpText.Literal(line) + ")"))));
        code.Block(
            "{",
            () => code.Lines(
                $"IsVerified = {CSharpText.Literal(certificate.IsVerified)},",
                $"IsBoundRefuted = {CSharpText.Literal(certificate.IsBoundRefuted)},",
                $"RefutationRatio = {CSharpText.Literal(certificate.RefutationRatio)},",
                $"DecayRate = {CSharpText.Literal(certificate.DecayRate)},",
                $"UltimateLevel = {(certificate.UltimateLevel is { } level ? CSharpText.Literal(level) : "null")},",
                $"Coverage = {CSharpText.Literal(certificate.Coverage)},"),
            open: "",
            close: "};");
    }
}
