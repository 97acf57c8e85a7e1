using System.Globalization;

namespace KoopmanDsl.Generators.Tests.Support.StructuredText;

/// <summary>Reads expressions as a strict PLC does: types never mix, every operand is evaluated, and an invalid operation traps.</summary>
internal sealed class StExpressions(StTokens tokens, Dictionary<string, StVariable> variables, string realType)
{
    private static readonly string[][] Levels = [["OR"], ["AND"], ["="], ["<", "<="], ["+", "-"], ["*", "/"]];

    private static readonly Dictionary<string, Func<double[], double>> Functions = new()
    {
        ["ABS"] = x => Math.Abs(x[0]),
        ["SQRT"] = x => Math.Sqrt(x[0]),
        ["EXP"] = x => Math.Exp(x[0]),
        ["LN"] = x => Math.Log(x[0]),
        ["SIN"] = x => Math.Sin(x[0]),
        ["COS"] = x => Math.Cos(x[0]),
        ["TAN"] = x => Math.Tan(x[0]),
        ["ASIN"] = x => Math.Asin(x[0]),
        ["ACOS"] = x => Math.Acos(x[0]),
        ["ATAN"] = x => Math.Atan(x[0]),
        ["EXPT"] = x => Math.Pow(x[0], x[1]),
    };

    public Func<double> Read(string type)
    {
        StValue value = Binary(0);
        tokens.Require(value.Type == type, $"expected a {type}, but found a {value.Type}");
        return value.Read;
    }

    /// <summary>A variable, with its index if it is an array.</summary>
    public (StVariable Variable, Func<int> Index) Place(string name)
    {
        tokens.Require(variables.TryGetValue(name, out StVariable variable), $"{name} is not declared");
        if (!variable.IsArray)
        {
            return (variable, () => 0);
        }

        tokens.Expect("[");
        Func<double> index = Read("DINT");
        tokens.Expect("]");
        return (variable, () => (int)index());
    }

    private static double Trapped(double result, string operation) =>
        double.IsFinite(result) ? result : throw new ArithmeticException($"{operation} gives {result}, which traps.");

    private static double Truth(bool holds) => holds ? 1 : 0;

    private static double Ordered(double x) => double.IsNaN(x) ? throw new ArithmeticException("NaN is compared, which traps.") : x;

    private StValue Binary(int level)
    {
        if (level == Levels.Length)
        {
            return Unary();
        }

        StValue left = Binary(level + 1);
        while (Levels[level].Contains(tokens.Next))
        {
            left = Join(left, tokens.Take(), Binary(level + 1));
        }

        return left;
    }

    private StValue Join(StValue left, string symbol, StValue right)
    {
        tokens.Require(left.Type == right.Type && (left.Type == "BOOL") == (symbol is "AND" or "OR"), $"{left.Type} {symbol} {right.Type}");
        (Func<double> x, Func<double> y) = (left.Read, right.Read);
        return symbol switch
        {
            "OR" => new("BOOL", () => Math.Max(x(), y())),
            "AND" => new("BOOL", () => Math.Min(x(), y())),
            "=" => new("BOOL", () => Truth(x() == y())),
            "<" => new("BOOL", () => Truth(Ordered(x()) < Ordered(y()))),
            "<=" => new("BOOL", () => Truth(Ordered(x()) <= Ordered(y()))),
            "+" => Result(left.Type, symbol, () => x() + y()),
            "-" => Result(left.Type, symbol, () => x() - y()),
            "*" => Result(left.Type, symbol, () => x() * y()),
            _ => Result(left.Type, symbol, () => x() / y()),
        };
    }

    private static StValue Result(string type, string operation, Func<double> exact) => new(type, type switch
    {
        "REAL" => () => Trapped((float)exact(), operation),
        "DINT" => () => checked((int)exact()),
        _ => () => Trapped(exact(), operation),
    });

    private StValue Unary()
    {
        string word = tokens.Take();
        switch (word)
        {
            case "NOT" or "-":
                StValue operand = Unary();
                tokens.Require((operand.Type == "BOOL") == (word == "NOT"), $"{word} {operand.Type}");
                return operand with { Read = word == "NOT" ? () => 1 - operand.Read() : () => -operand.Read() };
            case "(":
                StValue inner = Binary(0);
                tokens.Expect(")");
                return inner;
            case "TRUE" or "FALSE":
                return new("BOOL", () => Truth(word == "TRUE"));
            case [>= '0' and <= '9', ..]:
                double number = double.Parse(word, CultureInfo.InvariantCulture);
                return Result(word.Contains('.') ? realType : "DINT", word, () => number);
            case var _ when tokens.Accept("("):
                return Call(word);
            default:
                (StVariable variable, Func<int> index) = Place(word);
                return new(variable.Type, () => variable.Read(index()));
        }
    }

    private StValue Call(string name)
    {
        bool isFromWhole = name == $"DINT_TO_{realType}";
        List<Func<double>> arguments = [];
        do
        {
            arguments.Add(Read(isFromWhole ? "DINT" : realType));
        }
        while (tokens.Accept(","));
        tokens.Expect(")");

        if (isFromWhole || name == $"{realType}_TO_DINT")
        {
            return Result(isFromWhole ? realType : "DINT", name, () => Math.Round(arguments[0]()));
        }

        tokens.Require(Functions.TryGetValue(name, out Func<double[], double> function), $"{name} is outside the subset");
        double Value() => function([.. arguments.Select(argument => argument())]);

        // It only clears a bit, so it never traps.
        return name == "ABS" ? new(realType, Value) : Result(realType, name, Value);
    }
}
