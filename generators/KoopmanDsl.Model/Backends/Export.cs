using System.Text.RegularExpressions;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Backends;

/// <summary>A controller that is to be printed for a compiler other than C#'s.</summary>
/// <param name="Sheet">The controller.</param>
/// <param name="Name">What its files and its public names start with.</param>
internal sealed record Export(ReviewSheet Sheet, string Name)
{
    public const int LongestName = 32;

    public bool IsSingle => Sheet.IsSingle;

    public LoopProgram Program => Sheet.Program;

    /// <summary>What the control loop can reach, each routine after those that it calls.</summary>
    public IReadOnlyList<Routine> Routines => field ??= Routine.Closure(Program.Entries);

    /// <summary>Whether every constant is finite at this precision.</summary>
    public bool HasFiniteConstants =>
        Routines.SelectMany(routine => routine.Values).SelectMany(value => value switch
            {
                Real real => new[] { real.Number },
                Clamp clamp => [clamp.Low, clamp.High],
                _ => [],
            })
            .Concat(Program.TablesOf(Routines).SelectMany(table => table.Rows).SelectMany(row => row))
            .All(number => Numbers.IsFinite(IsSingle ? number.ToSingle() : number));

    /// <summary>The largest count or index that it holds.</summary>
    public int LargestWhole => Routines.SelectMany(routine => routine.Values)
        .Select(value => value switch { Whole whole => whole.Number, Variable array => array.Length, _ => 0 })
        .DefaultIfEmpty()
        .Max();

    /// <summary>Whether it is ASCII words joined by single underscores, as both C and Structured Text allow.</summary>
    public static bool IsIdentifier(string name) =>
        name.Length <= LongestName && Regex.IsMatch(name, @"\A[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*\z");

    /// <summary><c>goodSamples</c> becomes <c>good_samples</c>.</summary>
    public static string SnakeCase(string name) => Regex.Replace(name, "(?<=[a-z0-9])(?=[A-Z])", "_").ToLowerInvariant();

    /// <summary>The shortest text that reads back as this number, with a decimal point.</summary>
    public static string Literal(double value, bool isSingle)
    {
        string text = ReviewSheet.Number(value, isSingle);
        return text.Contains('.') ? text : text.Insert(text.IndexOf('E') is >= 0 and var exponent ? exponent : text.Length, ".0");
    }
}
