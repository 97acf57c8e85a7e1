using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Serialization;

/// <summary>Expressions and polynomials, to and from JSON.</summary>
internal static class SymbolicJson
{
    private static readonly Dictionary<string, Operator> Operators =
        Enum.GetValues(typeof(Operator)).Cast<Operator>().ToDictionary(op => op.ToString());

    /// <summary>Each node is its operator, then its value, its variable, or the indices of its operands.</summary>
    public static Json ToJson(this ExpressionGraph? graph) => graph is null ? Json.Null : Json.Object(
        ("nodes", Json.Array(graph.Nodes.Select(node => Json.Array([node.Operator.ToString(), .. Arguments(node)])))),
        ("results", Indices(graph.Results)));

    public static Json ToJson(this Polynomial? polynomial) => polynomial is null ? Json.Null : Json.Array(
        polynomial.Terms.Select(term => Json.Object(("coefficient", term.Coefficient), ("factors", Indices(term.Monomial.Factors)))));

    public static ExpressionGraph AsGraph(this Json json, int variables, int results)
    {
        Node[] nodes = [.. json["nodes"].Items.Select((node, index) => AsNode(node, index, variables))];
        return new(variables, nodes, [.. json["results"].AsArray(results).Select(result => result.AsInteger(0, nodes.Length - 1))]);
    }

    public static Polynomial AsPolynomial(this Json json, int variables, int highestDegree)
    {
        (Monomial Monomial, double)[] terms = [.. json.Items.Select(term =>
            (Monomial.Of(term["factors"].Items.Select(factor => factor.AsInteger(0, variables - 1))), term["coefficient"].AsNumber()))];

        // Adding two coefficients would round, and a proof is about the coefficients as they stand.
        return terms.Any(term => term.Monomial.Degree > highestDegree) ? throw new FormatException($"a degree is above {highestDegree}")
            : terms.Select(term => term.Monomial).Distinct().Count() < terms.Length ? throw new FormatException("a monomial is given twice")
            : new(terms);
    }

    private static Json Indices(IEnumerable<int> indices) => Json.Array(indices.Select(index => (double)index));

    private static IEnumerable<Json> Arguments(Node node) => node.Operator switch
    {
        Operator.Constant => [node.Value],
        Operator.Variable => [node.A],
        _ => Indices(node.Operands).Items,
    };

    private static Node AsNode(Json json, int index, int variables)
    {
        if (json.Items.Count == 0 || !Operators.TryGetValue(json.Items[0].AsString(), out Operator op))
        {
            throw new FormatException("an expression has an unknown operator");
        }

        Json[] arguments = [.. json.AsArray(1 + Math.Max(1, Node.Arity(op))).Skip(1)];
        return op switch
        {
            Operator.Constant => new(op, Value: arguments[0].AsExtendedNumber()),
            Operator.Variable => new(op, arguments[0].AsInteger(0, variables - 1)),
            _ => Node.Of(op, [.. arguments.Select(argument => argument.AsInteger(0, index - 1))]),
        };
    }
}
