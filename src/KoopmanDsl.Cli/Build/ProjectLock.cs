namespace KoopmanDsl.Cli.Build;

/// <summary>Lets one build of a project solve at a time. The others then find its files, so all compile the same law.</summary>
internal static class ProjectLock
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    /// <summary>A shorter wait is usual where a project has several target frameworks, and is not worth a line.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Waits for the lock. The operating system frees it when its holder ends, even one that is killed.</summary>
    public static FileStream Acquire(string folder, BuildLog log)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, "koopman.lock");
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException fault) when (IsHeldByAnother(fault))
            {
                if (attempt * Poll == Patience)
                {
                    log.Progress($"Koopman: waiting for another build of this project, which holds '{path}'.");
                }

                Thread.Sleep(Poll);
            }
        }
    }

    // Only a sharing violation ends by waiting. Windows has two codes for it, and elsewhere the code is EWOULDBLOCK.
    private static bool IsHeldByAnother(IOException fault) => OperatingSystem.IsWindows()
        ? (fault.HResult & 0xFFFF) is 32 or 33
        : fault.HResult == (OperatingSystem.IsLinux() ? 11 : 35);
}
