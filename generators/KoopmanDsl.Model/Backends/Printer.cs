using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends;

/// <summary>How tightly an expression holds together.</summary>
internal enum Binding
{
    Choice,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

/// <summary>The source of an expression.</summary>
internal readonly record struct Fragment(string Code, Binding Binding = Binding.Atom)
{
    public string Within(Binding binding) => Binding >= binding ? Code : $"({Code})";
}

/// <summary>The words in which languages differ. In <c>If</c>, a question mark stands for the condition.</summary>
internal sealed record Syntax(
    string And, string Or, string Not, string True, string False, string Becomes, string If, string Else, string EndIf);

/// <summary>Prints the values and statements of a loop program. It holds what the languages have in common.</summary>
internal abstract class Printer(CodeWriter code, Syntax syntax)
{
    protected CodeWriter Code => code;

    public string Text(Value value) => Print(value).Code;

    public void Write(params IEnumerable<Statement> statements)
    {
        foreach (Statement statement in statements)
        {
            switch (statement)
            {
                case Section { Heading: { } heading }:
                    code.Section(heading);
                    break;
                case Section:
                    code.Gap();
                    break;
                case Kernel kernel:
                    WriteKernel(kernel);
                    break;
                default:
                    WriteStatement(statement);
                    break;
            }
        }
    }

    public virtual void WriteIf(string condition, Action then, Action? otherwise = null)
    {
        code.Lines(syntax.If.Replace("?", condition).Split('\n'));
        code.Indented(then);
        if (otherwise is not null)
        {
            code.Lines(syntax.Else.Split('\n'));
            code.Indented(otherwise);
        }

        code.Line(syntax.EndIf);
    }

    /// <summary>The entries of a table, row by row.</summary>
    public IEnumerable<IEnumerable<string>> Entries(Table table) =>
        table.Rows.Select(row => row.Select(entry => Text(table.Variable.Sort == Sort.Real ? new Real(entry) : new Whole((int)entry))));

    protected Fragment Print(Value value) => value switch
    {
        Real real => new(Literal(real.Number), real.Number < 0 ? Binding.Sign : Binding.Atom),
        Whole whole => new(Numbers.Format(whole.Number), whole.Number < 0 ? Binding.Sign : Binding.Atom),
        Truth truth => new(truth.Holds ? syntax.True : syntax.False),
        Variable variable => new(Name(variable)),
        Element element => new($"{Name(element.Array)}[{Text(element.Index)}]"),
        Operation { Operator: Operator.Negate } sign => new($"-{Print(sign.Operands[0]).Within(Binding.Atom)}", Binding.Sign),
        Operation { Operator: Operator.Add } sum => Infix("+", Binding.Sum, sum.Operands),
        Operation { Operator: Operator.Subtract } sum => Infix("-", Binding.Sum, sum.Operands),
        Operation { Operator: Operator.Multiply } product => Infix("*", Binding.Product, product.Operands),
        Operation { Operator: Operator.Divide } product => Infix("/", Binding.Product, product.Operands),
        Operation function => Function(function.Operator, function.Operands),
        Test { Condition: Condition.Less } test => Infix("<", Binding.Comparison, test.Operands),
        Test { Condition: Condition.LessOrEqual } test => Infix("<=", Binding.Comparison, test.Operands),
        Test { Condition: Condition.All } test => Infix(syntax.And, Binding.Conjunction, test.Operands),
        Test { Condition: Condition.Any } test =>
            new(string.Join($" {syntax.Or} ", test.Operands.Select(x => Print(x).Within(Binding.Comparison))), Binding.Disjunction),
        Test { Condition: Condition.Not } test => new(syntax.Not + Print(test.Operands[0]).Within(Binding.Atom), Binding.Sign),
        Test { Condition: Condition.Finite } test => IsFinite(Text(test.Operands[0])),
        Test test => IsNumber(Text(test.Operands[0])),
        Select select => Choose(select),
        Floor floor => RoundDown(floor.Operand),
        Clamp clamp => Limit(clamp),
        _ => throw new ArgumentException($"There is no way to print {value}.", nameof(value)),
    };

    /// <summary>The label of a term that is one of a longer product, which its own line does not show.</summary>
    protected static string? Note(Addend addend) => addend.Label is { } label && label.IndexOfAny(['*', '^']) >= 0 ? label : null;

    /// <summary>Whether a sum is a single multiply-add, which takes a single line.</summary>
    protected static bool IsOneStep(LetSum sum) => sum.Addends is [{ Operand: null }, _];

    protected static string? Notes(LetSum sum) =>
        sum.Addends.Select(Note).OfType<string>().ToArray() is [_, ..] notes ? string.Join(", ", notes) : null;

    /// <summary>A sum in plain arithmetic, a term to a line.</summary>
    protected virtual void WriteSum(string start, LetSum sum)
    {
        string[] terms = [.. sum.Addends.Select((addend, index) =>
        {
            bool isNegative = index > 0 && addend.Factor is Real { Number: < 0 };
            Value factor = isNegative ? -((Real)addend.Factor).Number : addend.Factor;
            string term =
                Print(addend.Operand is null ? factor : new Operation(Operator.Multiply, factor, addend.Operand)).Within(Binding.Sum);
            return index == 0 ? term : $"{(isNegative ? '-' : '+')} {term}";
        })];
        if (IsOneStep(sum))
        {
            code.Line($"{start} {terms[0]} {terms[1]};", Notes(sum));
            return;
        }

        WriteTerms(start, terms, [.. sum.Addends.Select(Note)]);
    }

    /// <summary>An assignment. A long list of conditions has one to a line.</summary>
    private void WriteValue(string start, Value value, string? comment)
    {
        string[] terms = value is Test { Condition: (Condition.All or Condition.Any) and var joint, Operands: { Length: > 2 } conditions }
            ? [.. conditions.Select((x, i) => (i == 0 ? "" : Joint(joint) + " ") + Print(x).Within(Binding.Comparison))]
            : [Text(value)];
        WriteTerms(start, terms, [comment, .. new string?[terms.Length - 1]]);
    }

    private void WriteTerms(string start, string[] terms, string?[] notes)
    {
        if (terms.Length == 1)
        {
            code.Line($"{start} {terms[0]};", notes[0]);
            return;
        }

        code.Line(start);
        code.Indented(() =>
        {
            for (int i = 0; i < terms.Length; i++)
            {
                code.Line(terms[i] + (i == terms.Length - 1 ? ";" : ""), notes[i]);
            }
        });
    }

    protected virtual void WriteKernel(Kernel kernel) => Write(kernel.Inner);

    /// <summary>A language writes the other statements itself.</summary>
    protected virtual void WriteStatement(Statement statement)
    {
        switch (statement)
        {
            case Let let:
                WriteValue($"{Constant(let.Target)} {syntax.Becomes}", let.Value, let.Comment);
                break;
            case LetSum sum:
                WriteSum($"{Constant(sum.Target)} {syntax.Becomes}", sum);
                break;
            case Assign assign:
                WriteValue($"{Text(assign.Target)} {syntax.Becomes}", assign.Value, assign.Comment);
                break;
            case If choice:
                WriteIf(Text(choice.Condition), () => Write(choice.Then), choice.Otherwise is { } rest ? () => Write(rest) : null);
                break;
        }
    }

    protected abstract string Literal(double number);

    /// <summary>How a local that is assigned once is written before its value.</summary>
    protected abstract string Constant(Variable variable);

    protected abstract string Name(Variable variable);

    protected abstract Fragment Function(Operator op, Value[] operands);

    protected abstract Fragment IsFinite(string x);

    protected abstract Fragment IsNumber(string x);

    protected abstract Fragment RoundDown(Value x);

    protected abstract Fragment Choose(Select choice);

    protected abstract Fragment Limit(Clamp clamp);

    private string Joint(Condition condition) => condition == Condition.All ? syntax.And : syntax.Or;

    // Floating-point addition is not associative, so a right operand of equal binding keeps its parentheses.
    private Fragment Infix(string symbol, Binding binding, Value[] operands) =>
        new(string.Join($" {symbol} ", operands.Select((x, i) => Print(x).Within(i == 0 ? binding : binding + 1))), binding);
}
