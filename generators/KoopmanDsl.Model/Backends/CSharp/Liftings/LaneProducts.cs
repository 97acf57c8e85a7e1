using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Finds and prints a cheap way to compute vectors with a monomial in each lane. What several need is computed once.</summary>
internal sealed class LaneProducts(WindowEntries window, DictionaryEntries dictionary)
{
    private readonly Dictionary<string, Node> _planned = [];
    private readonly SortedDictionary<(int Count, int Entry), string> _loads = [];
    private int _locals;

    /// <summary>Plans the vector of these one, two or four monomials, which have one degree.</summary>
    public Node Plan(Monomial[] lanes)
    {
        if (!_planned.TryGetValue(Key(lanes), out Node? node))
        {
            Dictionary<string, int> costs = [];
            string label = CSharpText.List(lanes.Select(lane => dictionary.Label(dictionary.IndexOf(lane))));
            _planned[Key(lanes)] = node = lanes[0].Degree == 1
                ? Gather(Entries(lanes), label)
                : new(label) { Factors = [.. Splits(lanes).OrderBy(split => split.Sum(part => Cost(part, costs))).First().Select(Plan)] };
        }

        node.Uses++;
        return node;
    }

    /// <summary>These come before the first store, which may write over the window. It changes no entry whose nominal is 0.</summary>
    public void WriteLoads(CodeWriter code)
    {
        foreach (((int count, int entry), string name) in _loads.Select(load => (load.Key, load.Value)))
        {
            double[] nominal = [.. window.Signals.Skip(entry).Take(count).Select(signal => signal.Nominal)];
            string offset = nominal.All(value => value == 0) ? "" : $" - {Create(count, nominal.Select(CSharpText.Literal))}";
            string value = count == 1
                ? CSharpText.Plus($"xi[{entry}]", -nominal[0])
                : $"{Vector(count)}.LoadUnsafe(in window, {entry}){offset}";
            code.Line($"var {name} = {value};", CSharpText.List(Enumerable.Range(entry, count).Select(dictionary.Label)));
        }
    }

    /// <summary>The code of a planned vector, after declaring whichever of its parts are used again.</summary>
    public string Text(Node node, CodeWriter code)
    {
        string Operand(Node factor) => Text(factor, code) is var text && factor is { Name: null, Factors: not [] } ? $"({text})" : text;
        string value = node.Name ?? node.Gathered ?? string.Join(" * ", node.Factors.Select(Operand));
        if (node is { Name: null, Uses: > 1, IsOneLoad: false })
        {
            node.Name = $"lanes{_locals++}";
            code.Line($"var {node.Name} = {value};", node.Label);
        }

        return node.Name ?? value;
    }

    private static string Vector(int count) => $"Vector{64 * count}";

    private static string Create(int count, params IEnumerable<string> lanes) => $"{Vector(count)}.Create({CSharpText.List(lanes)})";

    private static int[] Entries(Monomial[] lanes) => [.. lanes.Select(lane => lane.Factors[0])];

    private static bool IsRun(int[] entries) => entries.SequenceEqual(Enumerable.Range(entries[0], entries.Length));

    /// <summary>The first factor of each lane times the rest, or the rest times the last.</summary>
    private static Monomial[][][] Splits(Monomial[] lanes)
    {
        Monomial[] Only(int at) => [.. lanes.Select(lane => Monomial.Of(lane.Factors[at]))];
        Monomial[] Without(int at) => [.. lanes.Select(lane => lane.WithoutFactorAt(at))];
        return [[Only(0), Without(0)], [Without(lanes[0].Degree - 1), Only(lanes[0].Degree - 1)]];
    }

    private string Key(Monomial[] lanes) => string.Join(" ", lanes.Select(dictionary.IndexOf));

    private bool IsWithinOneLoad(int[] entries) => entries.Max() - entries.Min() < entries.Length && entries.Length <= window.Size;

    /// <summary>In tenths of an instruction that needs the vector unit.</summary>
    private int Cost(Monomial[] lanes, Dictionary<string, int> known)
    {
        string key = Key(lanes);
        int[] entries = Entries(lanes);
        return _planned.ContainsKey(key) ? 0
            : known.TryGetValue(key, out int cost) ? cost
            : lanes[0].Degree > 1 ? known[key] = 10 + Splits(lanes).Min(split => split.Sum(part => Cost(part, known)))
            : entries.Distinct().Count() == 1 ? 3
            : IsRun(entries) ? 0
            : IsWithinOneLoad(entries) ? 10
            : 25;
    }

    /// <summary>A vector of the window's deviations. One that repeats an entry is loaded at each use, which costs no arithmetic.</summary>
    private Node Gather(int[] entries, string label)
    {
        int count = entries.Length, first = Math.Min(entries.Min(), window.Size - count);
        if (entries.Distinct().Count() == 1)
        {
            string scalar = window.Signals[entries[0]].Nominal == 0 ? $"xi[{entries[0]}]" : Load(1, entries[0]);
            return new(label) { Gathered = count == 1 ? scalar : Create(count, scalar), IsOneLoad = true };
        }

        string Half(IEnumerable<int> half) => Gather([.. half], label) is var part && part.Name is { } name ? name : part.Gathered!;
        return IsRun(entries) ? new(label) { Name = Load(count, first) } : new(label)
        {
            Gathered = IsWithinOneLoad(entries)
                ? $"{Vector(count)}.Shuffle({Load(count, first)}, {Create(count, entries.Select(entry => $"{entry - first}"))})"
                : Create(count, Half(entries.Take(count / 2)), Half(entries.Skip(count / 2))),
        };
    }

    private string Load(int count, int entry) => _loads[(count, entry)] = (count == 1 ? "at" : count == 2 ? "twoFrom" : "fourFrom") + entry;

    /// <summary>A vector that is gathered from the window, or the product of two others.</summary>
    internal sealed class Node(string label)
    {
        public string Label => label;

        public string? Gathered { get; init; }

        public bool IsOneLoad { get; init; }

        public Node[] Factors { get; init; } = [];

        public int Uses { get; set; }

        /// <summary>The local that holds it, once there is one.</summary>
        public string? Name { get; set; }
    }
}
