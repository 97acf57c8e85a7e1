using System.Globalization;
using KoopmanDsl.Symbolics.Expressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Reads a C# expression as numbers: one, or the entries of a tuple or span.</summary>
internal sealed class ExpressionReader(CallReader calls, IReadOnlyDictionary<ISymbol, Expression[]> variables)
{
    public Expression[] Read(IOperation operation) => calls.Descend(operation, () => operation switch
    {
        // The compiler has folded constants by C#'s own rules, so 1 / 2 is 0.
        { ConstantValue.Value: double or float or int or long or uint or short or byte } =>
            [calls.Builder.Constant(Convert.ToDouble(operation.ConstantValue.Value, CultureInfo.InvariantCulture))],
        IInvalidOperation or { Type.TypeKind: TypeKind.Error } => throw Unreadable(
            operation.Descendants().OfType<IInvalidOperation>().LastOrDefault() ?? operation, "make it compile without generated members"),
        ILocalReferenceOperation local => Lookup(local.Local, operation),
        IParameterReferenceOperation parameter => Lookup(parameter.Parameter, operation),
        IConversionOperation { OperatorMethod: null } conversion => ReadConversion(conversion),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Plus, OperatorMethod: null } plus => [Number(plus.Operand)],
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus, OperatorMethod: null } minus => [-Number(minus.Operand)],
        IBinaryOperation binary => [ReadChain(binary)],
        ITupleOperation tuple => [.. tuple.Elements.Select(Number)],
        IConditionalOperation { WhenFalse: { } whenFalse } choice => ReadChoice(choice.Condition, Read(choice.WhenTrue), Read(whenFalse)),
        IFieldReferenceOperation { Instance: { Type: INamedTypeSymbol { IsTupleType: true } tuple } instance } element =>
            [Element(element, instance, IndexIn(tuple, element.Field))],
        IFieldReferenceOperation field =>
            throw Unreadable(operation, $"make '{field.Field.Name}' a const, or a static property with a body"),
        IPropertyReferenceOperation { Instance: { } span, Arguments: [var index] } when Values.IsSpan(span.Type) =>
            [Element(operation, span, Number(index.Value).ConstantValue ?? -1)],
        IPropertyReferenceOperation { Property: { IsStatic: true, GetMethod: { } getter } } => calls.Call(getter, [], operation.Syntax),
        IInvocationOperation call => ReadCall(call),
        _ => throw Unreadable(operation, "use only arithmetic, Math functions, constants, locals, ?: and calls to static methods"),
    });

    public Expression Number(IOperation operation) =>
        Read(operation) is [var number] && !Values.IsSpan(operation.Type) ? number : throw Unreadable(operation, "use a double here");

    private static UnreadableException Unreadable(IOperation operation, string cure) => new(operation.Syntax, cure);

    private static int IndexIn(INamedTypeSymbol tuple, IFieldSymbol field) =>
        tuple.TupleElements.ToList().FindIndex(element => element.CorrespondingTupleField?.Name == field.CorrespondingTupleField?.Name);

    private Expression[] Lookup(ISymbol variable, IOperation use) =>
        variables.TryGetValue(variable, out Expression[]? value) && value.Length > 0
            ? value
            : throw Unreadable(use, "assign it first, or pass it as a parameter");

    private Expression Element(IOperation use, IOperation container, double index) =>
        Read(container) is var entries && index >= 0 && index < entries.Length
            ? entries[(int)index]
            : throw Unreadable(use, $"use a constant index from 0 to {entries.Length - 1}");

    private Expression[] ReadConversion(IConversionOperation conversion)
    {
        Expression[] value = Read(conversion.Operand);
        return Values.IsExact(conversion.Operand.Type, conversion.Type) || (conversion.Operand is ITupleOperation && conversion.IsImplicit)
            ? value
            : throw Unreadable(conversion, "compute in double");
    }

    // a + b + c + … leans left, and a long sum is no deep nesting, so its spine is walked in a loop.
    private Expression ReadChain(IBinaryOperation last)
    {
        Stack<IBinaryOperation> spine = new([last]);
        while (spine.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } left)
        {
            spine.Push(left);
        }

        return spine.Aggregate(
            Number(spine.Peek().LeftOperand), (left, step) => Arithmetic.Apply(step, step.OperatorKind, left, Number(step.RightOperand)));
    }

    private Expression[] ReadCall(IInvocationOperation call)
    {
        Expression[][] arguments =
            [.. call.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument => Read(argument.Value))];
        return MathFunctions.Apply(call.TargetMethod, [.. arguments.SelectMany(argument => argument)]) is { } value
            ? [value]
            : calls.Call(call.TargetMethod, arguments, call.Syntax);
    }

    private Expression[] ReadChoice(IOperation test, Expression[] yes, Expression[] no) => calls.Descend(test, () => test switch
    {
        { ConstantValue.Value: bool holds } => holds ? yes : no,
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } not => ReadChoice(not.Operand, no, yes),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both =>
            ReadChoice(both.LeftOperand, ReadChoice(both.RightOperand, yes, no), no),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr } either =>
            ReadChoice(either.LeftOperand, yes, ReadChoice(either.RightOperand, yes, no)),
        IBinaryOperation compare when Number(compare.LeftOperand) is var left && Number(compare.RightOperand) is var right =>
            [.. yes.Zip(no, (ifSo, ifNot) => Arithmetic.Choose(compare, left, right, ifSo, ifNot))],
        _ => throw Unreadable(test, Arithmetic.ConditionCure),
    });
}
