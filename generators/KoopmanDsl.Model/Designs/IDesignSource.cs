using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs;

/// <summary>What a kind of design may ask of the source that declares one.</summary>
/// <remarks>An argument that is not set gives null, and so does an invalid one, which is reported.</remarks>
internal interface IDesignSource
{
    double? Number(string name, Func<double, bool> isValid, string requirement);

    double? Positive(string name);

    double? NotNegative(string name);

    int? Integer(string name, int min, int limit = int.MaxValue);

    /// <summary>Whether an enum of two members is set to its second.</summary>
    bool Choice(string name, string members);

    bool Flag(string name);

    IReadOnlyList<string>? Texts(string name);

    /// <summary>Reports an argument as not valid.</summary>
    T? Refuse<T>(string name, string message);

    /// <summary>Warns of each of these arguments, or attributes of methods, that is written.</summary>
    void Ignore(string circumstance, params string[] names);

    /// <summary>Tells that the design leaves the lifting's observables out.</summary>
    void IgnoreObservables(string cure);

    /// <summary>The method that has this attribute, as a polynomial in the entries of Ψ. Null where there is none.</summary>
    Polynomial? Polynomial(string attribute, int highestDegree, string cure);
}
