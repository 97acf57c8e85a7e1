using System.Globalization;

namespace KoopmanDsl.Generators.Tests.Support.StructuredText;

/// <summary>Runs a function block from its text. It knows only what we print, and shares no code with the printer.</summary>
internal sealed class StBlock
{
    private readonly StTokens _tokens;
    private readonly Dictionary<string, StVariable> _variables = [];
    private readonly StExpressions _expressions;
    private readonly Action _body;

    public StBlock(string text, bool isSingle)
    {
        _tokens = new(text);
        _expressions = new(_tokens, _variables, isSingle ? "REAL" : "LREAL");
        _tokens.Expect("FUNCTION_BLOCK");
        string name = _tokens.Take();
        while (_tokens.Next is "VAR" or "VAR_INPUT" or "VAR_OUTPUT" or "VAR_TEMP")
        {
            ReadSection(_tokens.Take());
        }

        _body = Statements();
        _tokens.Expect("END_FUNCTION_BLOCK");
        _tokens.Require(_tokens.Next == "" && !_variables.ContainsKey(name), "text follows the block, or a variable has its name");
    }

    /// <summary>The names of its pins, in their order and in lower case.</summary>
    public List<string> Pins { get; } = [];

    /// <summary>Any pin may be read, and an input may be set.</summary>
    public double this[string pin]
    {
        get => Pin(pin, "VAR_INPUT", "VAR_OUTPUT").Read(0);
        set => Pin(pin, "VAR_INPUT").Cells[0] = Pin(pin, "VAR_INPUT").Type == "REAL" ? (float)value : value;
    }

    public void Call()
    {
        foreach (StVariable temporary in _variables.Values.Where(variable => variable.Section == "VAR_TEMP"))
        {
            Array.Clear(temporary.Cells);
        }

        _body();
    }

    private StVariable Pin(string name, params string[] sections) =>
        _variables[name.ToUpperInvariant()] is var pin && sections.Contains(pin.Section) ? pin : throw new ArgumentException(name);

    private void ReadSection(string keyword)
    {
        string section = _tokens.Accept("CONSTANT") ? "CONSTANT" : keyword;
        while (!_tokens.Accept("END_VAR"))
        {
            StVariable variable = Declaration(section);
            _tokens.Require(_variables.TryAdd(variable.Name, variable), $"{variable.Name} is declared twice");
            Pins.AddRange(section is "VAR_INPUT" or "VAR_OUTPUT" ? [variable.Name.ToLowerInvariant()] : []);
        }
    }

    private StVariable Declaration(string section)
    {
        string name = _tokens.Take();
        _tokens.Expect(":");
        (bool isArray, int length) = (_tokens.Accept("ARRAY"), 1);
        if (isArray)
        {
            _tokens.Expect("[", "0", "..");
            length += int.Parse(_tokens.Take(), CultureInfo.InvariantCulture);
            _tokens.Expect("]", "OF");
        }

        string type = _tokens.Take();
        double?[] cells = _tokens.Accept(":=") ? InitialValues(type, isArray) : [.. Enumerable.Repeat(0.0, length)];
        _tokens.Require(cells.Length == length, $"{name} has {cells.Length} values");
        _tokens.Expect(";");
        return new(name, section, type, isArray, cells);
    }

    private double?[] InitialValues(string type, bool isArray)
    {
        _tokens.Expect(isArray ? ["["] : []);
        List<double?> values = [];
        do
        {
            values.Add(_expressions.Read(type)());
        }
        while (_tokens.Accept(","));
        _tokens.Expect(isArray ? ["]"] : []);
        return [.. values];
    }

    // The standard has no empty list of statements.
    private Action Statements()
    {
        List<Action> statements = [];
        do
        {
            statements.Add(_tokens.Accept("IF") ? If() : _tokens.Accept("FOR") ? For() : _tokens.Accept("WHILE") ? While() : Assignment());
            _tokens.Expect(";");
        }
        while (_tokens.Next is not ("ELSE" or "ELSIF" or "END_IF" or "END_FOR" or "END_WHILE" or "END_FUNCTION_BLOCK"));
        return () => statements.ForEach(run => run());
    }

    private Action Assignment()
    {
        (StVariable variable, Func<int> index) = _expressions.Place(_tokens.Take());
        _tokens.Require(variable.Section is not ("CONSTANT" or "VAR_INPUT"), $"{variable.Name} may not be assigned");
        _tokens.Expect(":=");
        Func<double> value = _expressions.Read(variable.Type);
        return () =>
        {
            try
            {
                variable.Cells[index()] = value();
            }
            catch (ArithmeticException trap)
            {
                throw new ArithmeticException($"In {variable.Name}: {trap.Message}", trap);
            }
        };
    }

    private Action If()
    {
        Func<double> condition = _expressions.Read("BOOL");
        _tokens.Expect("THEN");
        Action then = Statements();
        bool isChained = _tokens.Accept("ELSIF");
        Action otherwise = isChained ? If() : _tokens.Accept("ELSE") ? Statements() : null;
        _tokens.Expect(isChained ? [] : ["END_IF"]);
        return () => (condition() != 0 ? then : otherwise)?.Invoke();
    }

    private Action For()
    {
        StVariable counter = _expressions.Place(_tokens.Take()).Variable;
        _tokens.Expect(":=");
        Func<double> first = _expressions.Read("DINT");
        _tokens.Expect("TO");
        Func<double> last = _expressions.Read("DINT");
        Action body = Loop("END_FOR");
        return () =>
        {
            for (counter.Cells[0] = first(); counter.Read(0) <= last(); counter.Cells[0]++)
            {
                body();
            }
        };
    }

    private Action While()
    {
        Func<double> condition = _expressions.Read("BOOL");
        Action body = Loop("END_WHILE");
        return () =>
        {
            while (condition() != 0)
            {
                body();
            }
        };
    }

    private Action Loop(string end)
    {
        _tokens.Expect("DO");
        Action body = Statements();
        _tokens.Expect(end);
        return body;
    }
}
