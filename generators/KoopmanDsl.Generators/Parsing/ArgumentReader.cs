using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads the arguments of one attribute. One that is not set gives null, and so does an invalid one, which is reported.</summary>
internal class ArgumentReader(ParseContext context, WrittenAttribute attribute)
{
    protected ParseContext Context => context;

    protected WrittenAttribute Attribute => attribute;

    public double? Number(string name, Func<double, bool> isValid, string requirement) => attribute[name] is not double value ? null
        : Numbers.IsFinite(value) && isValid(value) ? value
        : Refuse<double?>(name, $"{name} is {Numbers.Format(value)}. Set it to {requirement}.");

    public double? Positive(string name) => Number(name, value => value > 0, "a finite number above 0");

    public double? NotNegative(string name) => Number(name, value => value >= 0, "0, or a finite number above it");

    public int? Integer(string name, int min, int limit = int.MaxValue)
    {
        int? value = attribute[name] as int?;
        if (value > limit)
        {
            context.Report(Rules.TooLarge, attribute.Location.Locate(name), $"{name} is {value}, past the limit of {limit}. Lower it.");
            return null;
        }

        return value < min ? Refuse<int?>(name, $"{name} is {Numbers.Format(value.Value)}. Set it to {min} or more.") : value;
    }

    /// <summary>Whether an enum of two members is set to its second.</summary>
    public bool Choice(string name, string members) =>
        attribute[name] is int value
            && (value is 0 or 1 ? value == 1 : Refuse<bool>(name, $"{name} has no such value. Set it to {members}."));

    public bool Flag(string name) => attribute[name] is true;

    public string? Text(string name) => attribute[name] is string text && !string.IsNullOrWhiteSpace(text)
        ? text
        : Refuse<string>(name, $"The {name} is empty. Give one.");

    public IReadOnlyList<string>? Texts(string name) =>
        attribute[name] is TypedConstant { IsNull: false } array ? [.. array.Values.Select(item => item.Value as string ?? "")] : null;

    public LogColumn? Column(string name) => attribute[name] switch
    {
        null => null,
        string header when !string.IsNullOrWhiteSpace(header) => new(header),
        int number when number >= 1 => new(null, number),
        _ => Refuse<LogColumn>(name, $"{name} names no column. Set it to a header, or to a whole number counted from 1."),
    };

    /// <summary>Warns of each of these arguments that is written.</summary>
    public virtual void Ignore(string circumstance, params string[] names)
    {
        foreach ((string name, SourceSpan span) in attribute.Location.Arguments.Where(argument => names.Contains(argument.Name)))
        {
            context.Report(Rules.Ignored, span, name, circumstance);
        }
    }

    public T? Refuse<T>(string name, string message)
    {
        context.Report(Rules.InvalidArgument, attribute.Location.Locate(name), message);
        return default;
    }
}
