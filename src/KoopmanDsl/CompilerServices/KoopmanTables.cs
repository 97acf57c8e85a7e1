using System.Buffers.Binary;
using System.Buffers.Text;
using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KoopmanDsl.CompilerServices;

/// <summary>Evaluates the models and laws that are too large for straight-line code, from tables of their coefficients.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KoopmanTables
{
    // In doubles, and above the size of any lifting.
    private const int StackLimit = 2048;

    /// <summary>Σ aᵢbᵢ.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Rows.Dot(a, b);

    /// <summary>Adds a row, times a weight. The row may be longer than the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddRow(Span<double> target, ReadOnlySpan<double> row, double weight) => SolverRows.AddOne(target, row, weight);

    /// <summary>Adds a row for each weight, times that weight. The rows are as long as the target, and follow one another.</summary>
    public static void AddRows(Span<double> target, ReadOnlySpan<double> rows, ReadOnlySpan<double> weights) =>
        SolverRows.Add(target, rows, weights);

    /// <summary>Of the values that pass a bound by more than the least, the first whose weighted excess is greatest, or −1.</summary>
    public static int Furthest(
        ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high, ReadOnlySpan<double> weights, double least) =>
        SolverRows.Furthest(values, low, high, weights, least);

    /// <summary>Rows of [A B₀ B̃], or of [A B₀], times [z; u; u ⊗ z]. The result must not overlap the operands.</summary>
    public static void Surrogate(ReadOnlySpan<double> rows, ReadOnlySpan<double> z, ReadOnlySpan<double> u, Span<double> result)
    {
        int columns = rows.Length / result.Length, linear = z.Length + u.Length;
        for (int i = 0; i < result.Length; i++)
        {
            ReadOnlySpan<double> row = rows.Slice(i * columns, columns);
            double sum = Rows.Dot(z, row);
            for (int k = 0; k < u.Length; k++)
            {
                double gain = row[z.Length + k] + (columns > linear ? Rows.Dot(z, row[(linear + (k * z.Length))..]) : 0);
                sum = double.MultiplyAddEstimate(gain, u[k], sum);
            }

            result[i] = sum;
        }
    }

    /// <summary>Replaces <paramref name="f"/> with G·f. The rows of the lower-triangular G each end at the diagonal.</summary>
    public static void Triangular(ReadOnlySpan<double> rows, Span<double> f)
    {
        for (int i = f.Length - 1; i >= 0; i--)
        {
            f[i] = Rows.Dot(f[..(i + 1)], rows[(i * (i + 1) / 2)..]);
        }
    }

    /// <summary>Replaces <paramref name="f"/> with G·f, for a square G.</summary>
    public static void Square(ReadOnlySpan<double> rows, Span<double> f)
    {
        Span<double> product = f.Length <= StackLimit ? stackalloc double[f.Length] : new double[f.Length];
        Surrogate(rows, f, [], product);
        product.CopyTo(f);
    }

    /// <summary>A polynomial. For each coefficient, <paramref name="factors"/> holds its term's degree and then its variables.</summary>
    public static double Polynomial(ReadOnlySpan<double> coefficients, ReadOnlySpan<int> factors, ReadOnlySpan<double> variables)
    {
        (double sum, int next) = (0, 0);
        foreach (double coefficient in coefficients)
        {
            double term = coefficient;
            for (int left = factors[next++]; left > 0; left--)
            {
                term *= variables[factors[next++]];
            }

            sum += term;
        }

        return sum;
    }

    /// <summary>Reads part of a table that is too long to compile as literals: little-endian doubles in Base64.</summary>
    public static void Unpack(Span<double> part, ReadOnlySpan<byte> base64)
    {
        Base64.DecodeFromUtf8(base64, MemoryMarshal.AsBytes(part), out _, out int length);
        if (!BitConverter.IsLittleEndian)
        {
            Span<long> bits = MemoryMarshal.Cast<double, long>(part[..(length / sizeof(double))]);
            BinaryPrimitives.ReverseEndianness(bits, bits);
        }
    }
}
