using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>The vector width and the threads that a computation may use. Results do not depend on the number of threads.</summary>
internal sealed class Processor(int vectorBits, int threads)
{
    /// <summary>Fewer multiplications than this are done before a second thread has woken.</summary>
    private const double ThreadedWork = 3e6;

    private readonly object _double = TileKernel.OfWidth<double>(vectorBits);
    private object? _single;

    public static Processor Default { get; } = new(TileKernel.WidestBits, Environment.ProcessorCount);

    public int Threads { get; } = threads;

    public Processor OneThread => Threads == 1 ? this : field ??= new Processor(vectorBits, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TileKernel<T> KernelFor<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Unsafe.As<TileKernel<T>>(typeof(T) == typeof(double) ? _double : _single ??= TileKernel.OfWidth<float>(vectorBits));

    /// <summary>
    /// Calls <paramref name="body"/> with each task's number and the number of the thread that runs it. The caller works too and
    /// tasks are claimed in order, one at a time, so a busy machine or thread pool costs only the help that it fails to give.
    /// </summary>
    /// <param name="tasks">How many tasks there are.</param>
    /// <param name="work">The time of all tasks, in multiplications of a matrix product.</param>
    /// <param name="body">Runs one task.</param>
    public void For(int tasks, double work, Action<int, int> body)
    {
        int claimed = -1;
        int workers = (int)Math.Min(Math.Min(Threads, tasks), 1 + work / ThreadedWork);
        if (workers <= 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, workers, Work);
        }

        void Work(int thread)
        {
            for (int task; (task = Interlocked.Increment(ref claimed)) < tasks;)
            {
                body(task, thread);
            }
        }
    }
}
