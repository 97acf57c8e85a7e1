using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Loops;

/// <summary>Minimise ‖z‖² + Σ excessᵢ² / softnessᵢ, where excessᵢ is how far dᵢ + rowᵢ·z lies outside its bounds.</summary>
/// <remarks>Only d changes from sample to sample. Every bound is soft, so there is one solution for any d.</remarks>
/// <param name="Rows">One for each bounded value.</param>
/// <param name="Softness">Each is positive.</param>
/// <param name="Low">The lower bounds.</param>
/// <param name="High">The upper ones, each above its lower one.</param>
internal sealed record SoftProgram(double[][] Rows, double[] Softness, double[] Low, double[] High)
{
    public const int MostUnknowns = 88, MostRows = 512;

    /// <summary>A value may pass its bound by this much before the solver acts. So rows that are nearly alike do not all join in.</summary>
    public const double Tolerance = 1e-3;

    /// <summary>The least softness, as a share of a row's squared length, at which single precision still resolves a pivot.</summary>
    public const double LeastSoftness = 1e-5;

    /// <summary>The rows that may be active beyond one for each unknown: all of one output's, where its limit cannot be kept.</summary>
    private const int SpareCapacity = 32;

    public int Unknowns => Rows[0].Length;

    /// <summary>The most rows that can be active at once.</summary>
    public int Capacity => Math.Min(Rows.Length, Unknowns + SpareCapacity);

    /// <summary>The most iterations in one sample: enough to exchange every active row.</summary>
    public int Iterations => (2 * Capacity) + 1;

    /// <summary>A bound on the multiply-adds of one solve: in each iteration two substitutions, z, every row, and one update.</summary>
    public long Operations => (long)Iterations * ((2 * Capacity * Capacity) + (2 * Capacity * Unknowns) + (Rows.Length * (Unknowns + 2)));

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static SoftProgram FromJson(Json json)
    {
        int rows = json["rows"].Items.Count, unknowns = rows == 0 ? 0 : json["rows"].Items[0].Items.Count;
        if (rows > MostRows || unknowns is 0 or > MostUnknowns)
        {
            throw new FormatException("a program for the limits is empty, or larger than any that is designed");
        }

        SoftProgram program = new(
            json["rows"].AsMatrix(rows, unknowns),
            json["softness"].AsNumbers(rows),
            json["low"].AsNumbers(rows),
            json["high"].AsNumbers(rows));
        return Enumerable.Range(0, rows).All(i => program.Softness[i] > 0 && program.Low[i] < program.High[i])
            ? program
            : throw new FormatException("a program for the limits has a bound that is out of order");
    }

    public Json ToJson() => Json.Object(
        ("rows", Json.Array(Rows)), ("softness", Json.Array(Softness)), ("low", Json.Array(Low)), ("high", Json.Array(High)));
}
