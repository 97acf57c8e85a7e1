using System.Runtime.InteropServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Benchmarks;

internal static unsafe class CholeskyContest
{
    private const int Order = 3500, Threads = 2;

    public static IEnumerable<Comparison> Run()
    {
        nint library = NativeLibrary.Load("libopenblas.so.0");
        ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads"))(Threads);
        string kernel = Marshal.PtrToStringAnsi(((delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "openblas_get_corename"))());
        var dpotrf = (delegate* unmanaged<byte*, int*, double*, int*, int*, void>)NativeLibrary.GetExport(library, "dpotrf_");
        using var arena = new Arena();
        MatrixView<double> matrix = arena.Matrix(Order, Order);
        double Timed(Func<bool> factor)
        {
            for (int i = 0; i < Order; i++)
            {
                for (int j = 0; j < Order; j++)
                {
                    matrix[i, j] = 1.0 / (1 + Math.Abs(i - j));
                }
            }

            // OpenBLAS's idle threads spin for a while, and would take a core from whoever comes next.
            Thread.Sleep(150);
            return Clock.Seconds(() => _ = factor() ? 0 : throw new InvalidOperationException("The factorisation failed."));
        }

        bool OpenBlas(char triangle)
        {
            (byte side, int order, int stride, int info) = ((byte)triangle, Order, (int)matrix.Stride, 0);
            dpotrf(&side, &order, matrix.Data, &stride, &info);
            return info == 0;
        }

        var processor = new Processor(TileKernel.WidestBits, Threads);
        double[] seconds = Clock.Medians(
            9, () => Timed(() => Cholesky.Factor(processor, matrix)), () => Timed(() => OpenBlas('L')), () => Timed(() => OpenBlas('U')));
        return [new($"Cholesky, n = {Order:N0}, two threads", $"OpenBLAS `dpotrf` ({kernel})", seconds[0], seconds[1..].Min())];
    }
}
