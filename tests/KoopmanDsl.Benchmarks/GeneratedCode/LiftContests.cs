using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Benchmarks;

internal static unsafe class LiftContests
{
    private const int Windows = 256;

    public static Contest Lift<T>()
        where T : struct, ILifting
    {
        (int n, int size) = (T.Spec.Layout().Size, (int)T.Spec.DictionarySize());
        double* windows = Contest.Numbers(Windows * n), z = Contest.Numbers(size);
        delegate* unmanaged<double*, double*, int, void> c = CPeer.Lift(T.Spec);
        List<Monomial> monomials = [.. Monomial.All(n, 1, T.Spec.Degree)];
        (int, int)[] table =
            [.. monomials.Skip(n).Select(monomial => (monomials.IndexOf(monomial.WithoutFactorAt(0)), monomial.Factors[0]))];
        Action ours = () => Generated<T>(windows, z), loop = () => FromTable(windows, n, z, table), native = () => c(windows, z, Windows);
        Contest.RequireSame(z, size, ours, loop, native);
        return new($"`Lift`, N = {size}", Windows, ours, ("C", native), ("table loop", loop));
    }

    public static Contest Batch<T>(int samples)
        where T : struct, ILifting
    {
        (int n, int size) = (T.Spec.Layout().Size * samples, (int)T.Spec.DictionarySize() * samples);
        double* windows = Contest.Numbers(n), z = Contest.Numbers(size);
        return new(
            $"`LiftBatch`, N = {size / samples}, {samples:N0} samples",
            1,
            () => T.LiftBatch(new(windows, n), new(z, size)),
            ("`Span.Fill`", () => new Span<double>(z, size).Fill(1.5)));
    }

    private static void Generated<T>(double* windows, double* z)
        where T : struct, ILifting
    {
        // As gcc writes the peer's loop. At the smallest sizes an index would be a good part of the time.
        for (double* xi = windows, end = windows + (Windows * Sizes<T>.Window); xi < end; xi += Sizes<T>.Window)
        {
            T.Lift(new(xi, Sizes<T>.Window), new(z, Sizes<T>.Lifted));
        }
    }

    /// <summary>One multiplication for each monomial, with no bounds checks.</summary>
    private static void FromTable(double* windows, int n, double* z, (int Earlier, int Entry)[] table)
    {
        for (int k = 0; k < Windows; k++)
        {
            double* xi = windows + (k * n), next = z + n;
            new Span<double>(xi, n).CopyTo(new(z, n));
            foreach ((int earlier, int entry) in table)
            {
                *next++ = z[earlier] * xi[entry];
            }
        }
    }

    /// <summary>Constants to the JIT, as a user's <c>Model.Size</c> is, and as they are in the C.</summary>
    private static class Sizes<T>
        where T : struct, ILifting
    {
        public static readonly int Window = T.Spec.Layout().Size, Lifted = (int)T.Spec.DictionarySize();
    }
}
