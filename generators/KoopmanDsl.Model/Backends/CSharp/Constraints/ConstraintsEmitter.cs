using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The <c>Constraints</c> of a design: its declaration as a value, and its programs as tables.</summary>
internal static class ConstraintsEmitter
{
    private const string Library = "global::KoopmanDsl.";

    /// <summary>Like the other members, it throws until the design is built. So a half-typed size costs the editor nothing.</summary>
    public static void Emit(SourceFile source, DesignDeclaration design, StoredFile? file)
    {
        ConstraintsShape shape = design.Constraints ?? throw new ArgumentException("The design has no constraints.", nameof(design));
        string type = Library + shape.Type;

        // The lifting is named here, since it may be a private nested type that the file-local class cannot see.
        source.Property(
            "What the design must meet, whatever the data. ControllerDesign.Redesign meets it again for a new log.",
            $"static {type} Constraints",
            file is null ? null : $"{source.FormulasName}.Constraints({CSharpText.Reference(source.Basis!)}.Spec)");
        if (file is null)
        {
            return;
        }

        SosProgram[] programs = [.. design.Programs(file)];
        CodeWriter code = source.Formulas;
        code.Line($"private static {type}? _constraints;");
        code.Gap();
        code.Line($"public static {type} Constraints({Library}LiftingSpec lifting) => _constraints ??= Create(lifting);");
        code.Gap();
        code.Block($"private static {type} Create({Library}LiftingSpec lifting)", () =>
        {
            code.Block(
                $"{Library}{shape.SpecType} spec = new(lifting)",
                () => code.Lines(Members(design, shape).Select(member => $"{member.Name} = {Literal(member.Value)},")),
                close: "};");
            if (programs.Length == 0)
            {
                code.Line("return new(spec);");
                return;
            }

            code.Block(
                "return new(spec, static writer =>",
                () => code.Lines(programs.Select(program => $"{ProgramWriter.MethodName(program)}(writer);")),
                close: "});");
        });
        foreach (SosProgram program in programs)
        {
            new ProgramWriter(code, program).Write();
        }
    }

    private static IEnumerable<(string Name, object? Value)> Members(DesignDeclaration design, ConstraintsShape shape) =>
        design.Timeout is { } seconds
            ? shape.Members.Union([("SampleTime", design.Lifting.System.SampleTime ?? 1), (nameof(design.Timeout), seconds)])
            : shape.Members;

    private static string Literal(object? value) => value switch
    {
        null => "null",
        bool flag => CSharpText.Literal(flag),
        int number => Numbers.Format(number),
        double number => CSharpText.Literal(number),
        string[] texts => $"[{CSharpText.List(texts.Select(CSharpText.Literal))}]",
        EnumMember member => $"{Library}{member.Type}.{member.Name}",
        _ => $"[{CSharpText.List(((Polynomial)value).Terms.Select(term => Term(term.Coefficient, term.Monomial)))}]",
    };

    private static string Term(double coefficient, Monomial monomial) =>
        $"new({CSharpText.Literal(coefficient)}, [{string.Join(", ", monomial.Factors)}])";
}
