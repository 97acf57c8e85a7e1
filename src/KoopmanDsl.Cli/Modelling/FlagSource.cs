using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Flags as the arguments of a design's attribute, so that its kind reads and checks them as it does those in source.</summary>
/// <param name="given">By the argument's name: its flag, and a value of the argument's type or null.</param>
internal sealed class FlagSource(Dictionary<string, (Option Flag, object? Value)> given) : IDesignSource
{
    /// <summary>The arguments as the attribute is written.</summary>
    public IEnumerable<string> Written => given.Where(argument => argument.Value.Value is not null)
        .Select(argument => $"{argument.Key} = {CSharpValue(argument.Value.Value!)}");

    public double? Number(string name, Func<double, bool> isValid, string requirement) => Value(name) is double value && !isValid(value)
        ? Refuse<double?>(name, Invariant($"{given[name].Flag.Name} is {value}. Set it to {requirement}."))
        : Value(name) as double?;

    public double? Positive(string name) => Number(name, value => value > 0, "a number above 0");

    public double? NotNegative(string name) => Number(name, value => value >= 0, "0 or more");

    public int? Integer(string name, int min, int limit = int.MaxValue) => Value(name) as int?;

    public bool Choice(string name, string members) => false;

    public bool Flag(string name) => Value(name) is true;

    public IReadOnlyList<string>? Texts(string name) => Value(name) as string[];

    public T? Refuse<T>(string name, string message) =>
        throw (given.ContainsKey(name) ? new UsageException(message) : (Exception)new CommandException(message));

    public void Ignore(string circumstance, params string[] names)
    {
        if (names.FirstOrDefault(name => Value(name) is not null) is { } idle)
        {
            throw new UsageException($"{given[idle].Flag.Name} has no effect {circumstance}. Remove it.");
        }
    }

    public void IgnoreObservables(string cure)
    {
        // No flag declares one.
    }

    public Polynomial? Polynomial(string attribute, int highestDegree, string cure) => null;

    private object? Value(string name) => given.GetValueOrDefault(name).Value;

    private static string CSharpValue(object value) => value switch
    {
        string[] texts => $"[{CSharpText.List(texts.Select(CSharpText.Literal))}]",
        bool flag => CSharpText.Literal(flag),
        _ => DeclarationText.Number(Convert.ToDouble(value, null)),
    };
}
