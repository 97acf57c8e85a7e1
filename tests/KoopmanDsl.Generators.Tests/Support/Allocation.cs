namespace KoopmanDsl.Generators.Tests.Support;

internal static class Allocation
{
    /// <summary>Code that allocates does so in every round. Compiling it, or another test's collection, can be charged to some.</summary>
    public static void AssertNone(Action action) => Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => BytesOfTenCalls(action)));

    private static long BytesOfTenCalls(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 10; i++)
        {
            action();
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
