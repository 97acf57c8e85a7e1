using KoopmanDsl.Generators.Emit.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using static KoopmanDsl.Generators.Emit.SpanParameter;

namespace KoopmanDsl.Generators.Emit.Designs;

/// <summary>The members of an <c>[SosDesign]</c> or an <c>[LqrDesign]</c>. Without a stored law, each of them throws.</summary>
internal static class DesignEmitter
{
    public static void Emit(SourceFile source, DesignDeclaration design, StoredFile? file)
    {
        WindowCode window = new(source, design.Lifting);
        ControllerState? state = file?.Law is null ? null : new(source, design.Lifting, window);
        if (file?.Law is { } law)
        {
            // The user's part may have fields too, and only an automatic layout needs no order between the parts.
            const string Interop = "global::System.Runtime.InteropServices";
            source.Attributes.AddRange(source.Type.IsStruct ? [$"[{Interop}.StructLayout({Interop}.LayoutKind.Auto)]"] : []);
            new LawWriter(source, design.Lifting, window, law).Write();
            state?.WriteFields();
        }

        WriteStatus(source, design, state, file?.Certificate);
        WriteStaticMethods(source, design.Lifting, state is null ? null : window);
        new LoopMembers(source, design.Lifting, state).Write();
    }

    private static void WriteStatus(SourceFile source, DesignDeclaration design, ControllerState? state, StoredCertificate? certificate)
    {
        void Property(string summary, string header, string? value)
        {
            source.Members.Summary(summary);
            source.Members.Line($"public {header} => {(value is null ? source.ThrowNotBuilt : value + ";")}");
        }

        string readOnly = source.Type.IsStruct ? "readonly " : "";
        bool isProven = design is SosDesignDeclaration && certificate is { IsVerified: true, IsBoundRefuted: false };
        Property(
            "What is proven about this controller, under which assumption, and how far the data support it.",
            "static global::KoopmanDsl.Certificate Certificate",
            certificate is null ? null : source.Lazy("Certificate", code => WriteCertificate(code, certificate)));
        Property(
            design is SosDesignDeclaration
                ? "V of the present window: at most 1 in the certified region."
                : "The Riccati cost of the present window.",
            $"{readOnly}double Level",
            state is null ? null : $"{source.FormulasName}.Level({state.Window})");
        Property(
            isProven ? "Whether the window is filled with recorded, finite samples, and lies in the certified region."
                : design is LqrDesignDeclaration ? "Always false: an LQR design has no certificate."
                : state is null ? "Whether the certificate holds for the present window."
                : "Always false: the data refute the bound that the proof assumes.",
            $"{readOnly}bool IsCertified",
            state is null ? null : isProven ? $"{state.IsFull} && Level <= 1" : "false");
    }

    private static void WriteCertificate(CodeWriter code, StoredCertificate certificate) => code.Block(
        $"public static readonly global::KoopmanDsl.Certificate Value = new({CSharp.Literal(certificate.Statement)})",
        () => code.Lines(
            $"IsVerified = {CSharp.Literal(certificate.IsVerified)},",
            $"IsBoundRefuted = {CSharp.Literal(certificate.IsBoundRefuted)},",
            $"RefutationRatio = {CSharp.Literal(certificate.RefutationRatio)},",
            $"DecayRate = {CSharp.Literal(certificate.DecayRate)},",
            $"UltimateLevel = {(certificate.UltimateLevel is { } level ? CSharp.Literal(level) : "null")},",
            $"Coverage = {CSharp.Literal(certificate.Coverage)},"),
        close: "};");

    private static void WriteStaticMethods(SourceFile source, LiftingDeclaration lifting, WindowCode? window)
    {
        Action<CodeWriter>? WithDeviations(Func<string, string> statement) => window is null ? null : code =>
        {
            if (!window.IsShort)
            {
                code.Line($"Span<double> window = stackalloc double[{window.Size}];");
                code.Line($"KoopmanMonomials.Subtract(xi, {window.NominalTable}, window);");
            }

            code.Line(statement(window.IsShort ? CSharp.List(window.Entries.Select((_, i) => window.Deviation(i))) : "window"));
        };

        source.Method(
            "Evaluates the law at any window, without clamping.",
            "public static void Law",
            [Window(lifting), Out("u", lifting.Inputs, "Receives the inputs")],
            WithDeviations(xi => $"{source.FormulasName}.Law({xi}, {CSharp.List(lifting.Inputs.Select((_, i) => $"out u[{i}]"))});"));
        source.Method(
            "Evaluates Level at any window.",
            "public static double LevelAt",
            [Window(lifting)],
            WithDeviations(xi => $"return {source.FormulasName}.Level({xi});"));
    }
}
