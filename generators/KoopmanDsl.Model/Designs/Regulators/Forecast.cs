using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>The model that a regulator was designed on, with which it bridges lost readings and watches its plant.</summary>
/// <remarks>No proof rests on it. It is read from what every release has stored beside the law.</remarks>
/// <param name="Outputs">For each output, polynomials in the law's features: one for each input to multiply, then the rest.</param>
/// <param name="Noise">For each output, the bound on its error at the operating point, or 0 where none is stored.</param>
/// <param name="SettlingSamples">Of the loop.</param>
internal sealed record Forecast(IReadOnlyList<Polynomial[]> Outputs, double[] Noise, int SettlingSamples)
{
    /// <summary>The member of a stored file with what to add to each output's slopes, in the window and then the inputs.</summary>
    public const string CorrectionsMember = "slopeCorrections";

    /// <summary>As <see cref="Outputs"/>, with the plant's slopes at the operating point where the design has found them.</summary>
    /// <remarks>A fit to a whole log has the mean slopes of that log, but a regulated plant is nearly always close to rest.</remarks>
    public IReadOnlyList<Polynomial[]> NearRest { get; private init; } = Outputs;

    /// <summary>Null where the members of a stored file hold no model that can be used. The proof's own check tells why.</summary>
    public static Forecast? In(Json members, LiftingDeclaration lifting, ControlLaw law)
    {
        try
        {
            Forecast? forecast = members.Find("proof")?.OrNull() is not { } proof ? OfPredictor(members["predictor"], lifting, law, null)
                : law.UsesDictionary ? OfPredictor(proof["model"], lifting, law, proof["decayRate"].AsNumber())
                : OfWhitened(proof["model"], lifting, proof["decayRate"].AsNumber())?.Corrected(members.Find(CorrectionsMember), lifting);
            IEnumerable<double> numbers = forecast?.Outputs.Concat(forecast.NearRest).SelectMany(parts => parts)
                .SelectMany(part => part.Terms).Select(term => term.Coefficient).Concat(forecast.Noise) ?? [];
            return numbers.All(number => Math.Abs(number) < LargestBound) ? forecast : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    public Forecast ToSingle() => this with { Outputs = [.. Outputs.Select(ToSingle)], NearRest = [.. NearRest.Select(ToSingle)] };

    private static Polynomial[] ToSingle(Polynomial[] parts) => [.. parts.Select(SinglePrecision.ToSingle)];

    private Forecast Corrected(Json? corrections, LiftingDeclaration lifting)
    {
        int n = lifting.Layout.Size;
        Polynomial[] Add(Polynomial[] parts, double[] slopes) =>
            [.. parts.Zip(slopes.Skip(n).Select(Polynomial.Constant).Append(Linear(slopes.Take(n))), (part, change) => part + change)];
        return corrections is null
            ? this
            : this with { NearRest = [.. Outputs.Zip(corrections.AsMatrix(Outputs.Count, n + lifting.Inputs.Count), Add)] };
    }

    /// <summary>Ψ⁺ = AΨ + B₀u + B̃(u ⊗ Ψ), of which only the rows of the newest outputs are kept.</summary>
    private static Forecast? OfPredictor(Json model, LiftingDeclaration lifting, ControlLaw law, double? decayRate)
    {
        (int size, int m) = (law.Level.Length, lifting.Inputs.Count);
        (double[][] a, double[][] b0) = (model["a"].AsMatrix(size, size), model["b0"].AsMatrix(size, m));
        bool isBilinear = model.Find("bTilde")?.OrNull() is { Items: [{ Items.Count: > 0 }, ..] };
        double[][]? bTilde = isBilinear ? model["bTilde"].AsMatrix(size, m * size) : null;
        Polynomial Gain(int row, int input) =>
            Polynomial.Constant(b0[row][input]) + Linear(bTilde?[row].Skip(input * size).Take(size) ?? []);
        Polynomial[][] outputs = [.. Enumerable.Range(lifting.Layout.NewestOutput, lifting.Outputs.Count)
            .Select(Polynomial[] (row) => [.. Enumerable.Range(0, m).Select(input => Gain(row, input)), Linear(a[row])])];
        int settling = decayRate is { } rate ? Settling(rate) : Settling(a, b0, law, lifting.Layout.NewestOutput);
        return new(outputs, new double[outputs.Length], settling);
    }

    /// <summary>The next output is Θ(z, u) + Er, where the window is Tz, and ‖r‖ is at most ε at the operating point.</summary>
    private static Forecast? OfWhitened(Json model, LiftingDeclaration lifting, double decayRate)
    {
        (int n, int m, int p, int degree) = (lifting.Layout.Size, lifting.Inputs.Count, lifting.Outputs.Count, Math.Max(lifting.Degree, 2));
        Polynomial[] thetas = [.. model["outputs"].AsArray(p).Select(terms => terms.AsPolynomial(n + m, degree))];
        bool IsUsable(Monomial term) =>
            term.Factors.Count(f => f >= n) <= 1 && Monomial.Count(n, term.Factors.Count(f => f < n)) <= MostModelTerms;
        if (n > Limits.ProgramWindow || !thetas.SelectMany(theta => theta.Terms).All(term => IsUsable(term.Monomial)))
        {
            return null;
        }

        Polynomial[] z = [.. Inverse(model["whitening"].AsMatrix(n, n)).Select(Linear)];
        Polynomial Part(Polynomial theta, int input) => new Polynomial(theta.Terms
            .Where(term => term.Monomial.Factors.Where(factor => factor >= n).DefaultIfEmpty(n + m).Single() == n + input)
            .Select(term => (Monomial.Of(term.Monomial.Factors.Where(factor => factor < n)), term.Coefficient))).Substitute(z);
        double epsilon = model["noiseBound"].AsNumber();
        return new(
            [.. thetas.Select(Polynomial[] (theta) => [.. Enumerable.Range(0, m + 1).Select(input => Part(theta, input))])],
            [.. model["residualScale"].AsMatrix(p, p).Select(row => Math.Abs(epsilon) * Length(row))],
            Settling(decayRate));
    }

    private static int Settling(double decayRate) => decayRate is > 0 and < 1
        ? (int)Math.Min(LongestSettling, Math.Ceiling(Math.Log(SettledShare) / Math.Log(decayRate)))
        : LongestTimeout;

    /// <summary>With no proven rate: how long the linear loop takes to bring √V down, after a jump of an output.</summary>
    private static int Settling(double[][] a, double[][] b0, ControlLaw law, int output)
    {
        static double Dot(double[] row, double[] vector) => row.Select((entry, i) => entry * vector[i]).Sum();
        double Level(double[] features) => Length(law.Level.Select(row => Dot(row, features)));
        double[] psi = [.. a.Select((_, i) => i == output ? 1.0 : 0)];
        double settled = SettledShare * Level(psi);
        for (int samples = 0; samples < Math.Min(LongestTimeout, MostSettlingWork / a.Length / a.Length); samples++)
        {
            if (Level(psi) <= settled)
            {
                return samples;
            }

            (double[] before, double[] u) = (psi, [.. law.Numerators.Select(numerator => numerator.Evaluate(psi))]);
            psi = [.. a.Select((row, i) => Dot(row, before) + Dot(b0[i], u))];
        }

        return LongestTimeout;
    }

    private static double Length(IEnumerable<double> vector) => Math.Sqrt(vector.Sum(entry => entry * entry));

    private static Polynomial Linear(IEnumerable<double> row) => new(row.Select((coefficient, i) => (Monomial.Of(i), coefficient)));

    /// <summary>Gauss–Jordan with row pivots, since the compiler loads no library. A singular matrix gives no finite result.</summary>
    private static IEnumerable<double[]> Inverse(double[][] matrix)
    {
        int n = matrix.Length;
        double[][] rows = [.. matrix.Select(double[] (row, i) => [.. row, .. row.Select((_, j) => i == j ? 1.0 : 0)])];
        for (int column = 0; column < n; column++)
        {
            int best = Enumerable.Range(column, n - column).OrderByDescending(row => Math.Abs(rows[row][column])).First();
            double[] pivot = [.. rows[best].Select(entry => entry / rows[best][column])];
            rows[best] = rows[column];
            rows = [.. rows.Select(double[] (row, i) => i == column ? pivot : [.. row.Select((x, j) => x - (row[column] * pivot[j]))])];
        }

        return rows.Select(double[] (row) => [.. row.Skip(n)]);
    }
}
