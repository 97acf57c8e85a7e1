namespace KoopmanDsl.Model.Loops;

/// <summary>The tables of a program that is being lowered.</summary>
internal sealed class TableList
{
    public List<Table> Tables { get; } = [];

    public Variable Reals(string name, string summary, params IReadOnlyList<IReadOnlyList<double>> rows) =>
        Add(name, summary, Sort.Real, rows);

    public Variable Wholes(string name, string summary, IEnumerable<int> values) =>
        Add(name, summary, Sort.Whole, [[.. values.Select(value => (double)value)]]);

    private Variable Add(string name, string summary, Sort sort, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        Variable variable = new(name, sort, rows.Sum(row => row.Count), Place.Table);
        Tables.Add(new(variable, summary, rows));
        return variable;
    }
}
