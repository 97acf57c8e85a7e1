using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The bodies of a process model's members, and what they share in the file-local class.</summary>
internal sealed class ProcessCode
{
    private readonly SourceFile _source;
    private readonly ProcessModel _model;
    private readonly ProcessWindow _window;
    private readonly DictionaryEntries _dictionary;
    private readonly WindowLowering _lowering;
    private readonly Routine[] _toWindow, _toUser;
    private readonly Variable _registers;
    private readonly Operand[] _variables;
    private readonly Monomial[] _monomials;
    private readonly Routine _next;
    private readonly Dictionary<Variable, string> _tables;

    public ProcessCode(SourceFile source, LiftingDeclaration lifting, ProcessModel model, DictionaryEntries dictionary)
    {
        (_source, _model, _window, _dictionary) = (source, model, model.Window, dictionary);
        (SignalDeclaration[] signals, TableList tables) = ([.. lifting.Drivers, .. lifting.Outputs], new());
        _lowering = new(_window, signals, new(lifting.System.Signals), tables);
        (_toWindow, _toUser) = ([.. signals.Select((_, i) => _lowering.ToWindow(i))], [.. signals.Select((_, i) => _lowering.ToUser(i))]);
        _registers = new("window", Length: _window.Registers);
        IReadOnlyList<string> labels = _window.Names(signals);
        _variables =
        [
            .. labels.Take(_window.Size).Select((label, i) => new Operand(_registers[i], [label])),
            .. lifting.Observables.Select(
                (observable, i) => new Operand(dictionary.Local(dictionary.Monomials.Count + i), [observable.Name])),
        ];
        _monomials =
        [
            .. model.Polynomials.SelectMany(p => p.Terms).Select(term => term.Monomial).Where(m => m.Degree > 1).Distinct().OrderBy(m => m),
        ];
        Names =
            [.. labels, .. _monomials.Select(monomial => Operand.Label(monomial, _variables)), .. lifting.Observables.Select(o => o.Name)];
        _next = Next(tables);
        _tables = tables.Tables.ToDictionary(table => table.Variable, source.Table);
        WriteFormulas();
    }

    /// <summary>Of each entry of Ψ. The first are those of the window and its delay lines.</summary>
    public IReadOnlyList<string> Names { get; }

    private IEnumerable<int> Signals => Enumerable.Range(0, _window.Signals.Count);

    private string Formulas => _source.FormulasName;

    public void Rest(CodeWriter code)
    {
        Variable xi = _registers with { Name = "xi" };
        Printer(code)
            .Write(Signals.SelectMany(signal => _lowering.ForEach(signal, i => xi[i], entry => [new Assign(entry, Given(signal))])));
    }

    public void Record(CodeWriter code)
    {
        Load(code);
        Printer(code).Write(Signals.Select(signal => new Call(_toWindow[signal], [Given(signal)], Sample(signal))));
        code.Lines(Push(), "window.CopyTo(xi);", $"{Formulas}.ToUser(xi);");
    }

    public void Lift(CodeWriter code)
    {
        Load(code);
        Variable z = new("z", Length: Names.Count);
        Value Product(Monomial monomial) => monomial.Factors.Select(factor => _variables[factor].Value).Aggregate((x, y) => x * y);
        Value[] rest = [.. _monomials.Select(Product), .. _variables.Skip(_window.Size).Select(observable => observable.Value)];
        code.Line("window.CopyTo(z);");
        Printer(code).Write(
        [
            .. Observe(),
            .. rest.Select((value, i) => new Assign(z[_registers.Length + i], value) { Comment = Names[_registers.Length + i] }),
        ]);
    }

    public void Predict(CodeWriter code)
    {
        Load(code);
        PredictInto(code);
    }

    public void Simulate(CodeWriter code) => SurrogateWriter.WriteFreeRun(code, _window.Drivers, _window.Outputs, Load, PredictInto, _ =>
    {
        Printer(code).Write(Signals.Take(_window.Drivers).Select(signal => new Call(_toWindow[signal], [Given(signal)], Sample(signal))));
        code.Line(Push());
    });

    private static Variable Sample(int signal) => new($"sample{signal}");

    private Value Given(int signal) => signal < _window.Drivers
        ? new Variable("u", Length: _window.Drivers)[signal]
        : new Variable("y", Length: _window.Outputs)[signal - _window.Drivers];

    private CSharpPrinter Printer(CodeWriter code) => new(code, Formulas + ".", _tables);

    private string Push() => $"{Formulas}.Push(window, {CSharpText.List(Signals.Select(signal => Sample(signal).Name))});";

    private void Load(CodeWriter code) =>
        code.Lines("Span<double> window = stackalloc double[WindowSize];", "xi.CopyTo(window);", $"{Formulas}.ToWindow(window);");

    private void PredictInto(CodeWriter code)
    {
        int[] outputs = [.. Signals.Skip(_window.Drivers)];
        Printer(code).Write(new Call(_next, [_registers], [.. outputs.Select(Sample)]));
        code.Lines(outputs.Select((signal, i) => $"y[{i}] = {Formulas}.{_toUser[signal].Name}({Sample(signal).Name});"));
    }

    /// <summary>Declares the custom observables, which take the window in the user's units.</summary>
    private IEnumerable<Statement> Observe()
    {
        static Variable InUserUnits(int entry) => new($"entry{entry}");
        Call[] calls = [.. _dictionary.Observables.Select((_, i) => _dictionary.Observe(i, InUserUnits))];
        return Signals.SelectMany(signal => _window.RegistersOf(signal)
                .Where(entry => calls.Any(call => call.Arguments.Contains(InUserUnits(entry))))
                .Select(entry => new Call(_toUser[signal], [_registers[entry]], InUserUnits(entry))))
            .Concat(calls);
    }

    private Routine Next(TableList tables)
    {
        List<Statement> body = [.. Observe()];
        Variable[] results = [.. _model.Polynomials.Select((_, i) => new Variable($"output{i}"))];
        if (_model.Polynomials.Sum(polynomial => polynomial.Terms.Count) <= PolynomialTables.UnrolledLimit)
        {
            Horner horner = new(body.Add);
            results = [.. results.Select((result, i) => horner.Declare(result.Name, _model.Polynomials[i], _variables))];
        }
        else
        {
            Variable all = new("variables", Length: _variables.Length);
            body.AddRange([new Declare(all), new Copy(_registers, 0, all, 0, _window.Size)]);
            body.AddRange(_variables.Skip(_window.Size).Select((observable, i) => new Assign(all[_window.Size + i], observable.Value)));
            body.AddRange(results.SelectMany((result, i) => tables.LookUp(result, _model.Polynomials[i], all)));
        }

        return new("Next", "The outputs that follow a window, both in the window's units.", [_registers], body, results);
    }

    private void WriteFormulas()
    {
        CodeWriter code = _source.Formulas;
        CSharpPrinter printer = new(code, tables: _tables);
        printer.WriteRoutines(Routine.Closure([.. _toWindow, .. _toUser, _next]).Except(_dictionary.Observables));
        foreach ((string name, Routine[] convert) in new[] { ("ToWindow", _toWindow), ("ToUser", _toUser) })
        {
            code.Block($"public static void {name}(Span<double> window)", () => code.Lines(Signals.SelectMany(signal =>
                _window.RegistersOf(signal).Select(entry => $"window[{entry}] = {convert[signal].Name}(window[{entry}]);"))));
        }

        code.Section("Takes in a sample of each signal, in the window's units.");
        code.Block(
            $"public static void Push(Span<double> window, {CSharpText.List(Signals.Select(signal => $"double {Sample(signal).Name}"))})",
            () => printer.Write(
                Signals.SelectMany(signal => _lowering.Push(signal, Sample(signal), i => _registers[i]).Prepend(new Section()))));
    }
}
