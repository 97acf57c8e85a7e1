namespace KoopmanDsl.Model.Serialization;

/// <summary>An immutable JSON value. Asking for a shape that it does not have throws a <see cref="FormatException"/>.</summary>
/// <remarks>The compiler cannot be asked to load a JSON library, hence this one.</remarks>
internal sealed class Json
{
    private Json(object? content) => Content = content;

    public static Json Null { get; } = new(null);

    /// <summary>Null, a bool, a finite double, a string, an array of values, or an array of named values.</summary>
    public object? Content { get; }

    public bool IsNull => Content is null;

    public IReadOnlyList<Json> Items => Content as Json[] ?? throw Expected("an array");

    public IReadOnlyList<(string Name, Json Value)> Members => Content as (string, Json)[] ?? throw Expected("an object");

    public Json this[string name] => Find(name) ?? throw new FormatException($"the member \"{name}\" is missing");

    /// <summary>JSON has no infinity and no NaN, so those become strings, which <see cref="AsExtendedNumber"/> reads.</summary>
    public static implicit operator Json(double value) => new(Numbers.IsFinite(value) ? value : Numbers.Format(value));

    public static implicit operator Json(double? value) => value is { } number ? number : Null;

    public static implicit operator Json(bool value) => new(value);

    public static implicit operator Json(string? value) => new(value);

    public static Json Array(params IEnumerable<Json> items) => new(items.ToArray());

    public static Json Array(IEnumerable<double> items) => Array(items.Select(item => (Json)item));

    public static Json Array(double[][] rows) => Array(rows.Select(row => Array(row)));

    public static Json Object(params IEnumerable<(string Name, Json Value)> members) => new(members.ToArray());

    /// <summary>This object, with those of the members that are not null.</summary>
    /// <remarks>An argument that is new in a release enters a declaration this way, so the hashes of earlier ones do not move.</remarks>
    public Json Plus(params IEnumerable<(string Name, Json Value)> members) => Object([.. Members, .. members.Where(m => !m.Value.IsNull)]);

    public Json? Find(string name) => Members.FirstOrDefault(member => member.Name == name).Value;

    /// <summary>This value, or null if it is JSON's null.</summary>
    public Json? OrNull() => IsNull ? null : this;

    public bool AsBoolean() => Content as bool? ?? throw Expected("true or false");

    public string AsString() => Content as string ?? throw Expected("a string");

    public double AsNumber() => Content as double? ?? throw Expected("a finite number");

    public double AsExtendedNumber() => Content switch
    {
        "Infinity" => double.PositiveInfinity,
        "-Infinity" => double.NegativeInfinity,
        "NaN" => double.NaN,
        _ => AsNumber(),
    };

    public int AsInteger(int min = int.MinValue, int max = int.MaxValue) =>
        Content is double value && value == Math.Floor(value) && value >= min && value <= max
            ? (int)value
            : throw Expected($"a whole number from {Numbers.Format(min)} to {Numbers.Format(max)}");

    public IReadOnlyList<Json> AsArray(int length) => Items.Count == length ? Items : throw Expected($"an array of {length} items");

    public double[] AsNumbers(int length) => [.. AsArray(length).Select(item => item.AsNumber())];

    public double[][] AsMatrix(int rows, int columns) => [.. AsArray(rows).Select(row => row.AsNumbers(columns))];

    public override string ToString() => JsonWriter.Compact(this);

    private FormatException Expected(string shape) => new($"expected {shape}, but found " + Content switch
    {
        Json[] items => $"an array of {items.Length} items",
        (string, Json)[] => "an object",
        string => "a string",
        _ => ToString(),
    });
}
