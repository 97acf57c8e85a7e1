using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Generators.Emit.Constraints;

/// <summary>The <c>Constraints</c> of an <c>[SosDesign]</c>: its declaration as a value, and its programs as tables.</summary>
internal static class ConstraintsEmitter
{
    private const string Type = "global::KoopmanDsl.SosConstraints";

    /// <summary>Like the other members, it throws until the design is built. So a half-typed size costs the editor nothing.</summary>
    public static void Emit(SourceFile source, DesignDeclaration declaration, StoredFile? file)
    {
        var design = (SosDesignDeclaration)declaration;
        SosProgram[] programs = file is null ? [] : [.. design.Programs()];
        source.Members.Summary(
            "The design's SOS programs, with the model's numbers as arguments. ControllerDesign.Redesign solves them for new data.");
        if (file is null)
        {
            source.Members.Line($"public static {Type} Constraints => {source.ThrowNotBuilt}");
            return;
        }

        // The lifting is named here, since it may be a private nested type that the file-local class cannot see.
        string create = $"{source.FormulasName}.Constraints({CSharp.Reference(source.Basis!)}.Spec)";
        source.Members.Line($"public static {Type} Constraints => field ??= {create};");
        source.Formulas.Block(
            $"public static {Type} Constraints(global::KoopmanDsl.LiftingSpec lifting)",
            () => WriteValue(source.Formulas, design, programs));
        foreach (SosProgram program in programs)
        {
            new ProgramWriter(source.Formulas, program).Write();
        }
    }

    private static void WriteValue(CodeWriter code, SosDesignDeclaration design, SosProgram[] programs)
    {
        static string Optional(double? value) => value is { } number ? CSharp.Literal(number) : "null";
        static string Term((Monomial Monomial, double Coefficient) term) =>
            $"new({CSharp.Literal(term.Coefficient)}, [{string.Join(", ", term.Monomial.Factors)}])";

        code.Block(
            "global::KoopmanDsl.DesignSpec spec = new(lifting)",
            () =>
            {
                code.Line($"Method = global::KoopmanDsl.DesignMethod.{(design.IsLifted ? "Lifted" : "Structured")},");
                code.Line($"DecayRate = {Optional(design.DecayRate)},");
                code.Lines(!design.IsLifted ? [] :
                [
                    FormattableString.Invariant($"Alpha = {design.Alpha},"),
                    FormattableString.Invariant($"Beta = {design.Beta},"),
                    $"StateBound = {CSharp.Literal(design.StateBound)},",
                    $"InputBound = {CSharp.Literal(design.InputBound)},",
                    $"Radius = {Optional(design.Radius)},",
                    $"MergeResiduals = {CSharp.Literal(design.MergeResiduals)},",
                    $"AllowRefutedBound = {CSharp.Literal(design.AllowRefutedBound)},",
                ]);
                code.Lines(design.Denominator is null ? [] :
                [
                    $"Denominator = [{CSharp.List(design.Denominator.Terms.Select(Term))}],",
                ]);
            },
            close: "};");
        code.Block(
            "return new(spec, static writer =>",
            () => code.Lines(programs.Select(program => $"{ProgramWriter.MethodName(program)}(writer);")),
            close: "});");
    }
}
