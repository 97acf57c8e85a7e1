namespace KoopmanDsl.Generators.Tests.Support;

internal static class Allocation
{
    /// <summary>The first call is not counted, since it compiles the code.</summary>
    public static void AssertNone(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 10; i++)
        {
            action();
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
