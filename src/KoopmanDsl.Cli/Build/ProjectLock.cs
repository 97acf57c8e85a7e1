namespace KoopmanDsl.Cli.Build;

/// <summary>Lets one build of a project solve at a time. The others then find its files, so all compile the same law.</summary>
internal static class ProjectLock
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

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
            catch (IOException) when (File.Exists(path))
            {
                if (attempt * Poll == TimeSpan.FromSeconds(5))
                {
                    log.Progress($"Koopman: waiting for another build of this project, which holds '{path}'.");
                }

                Thread.Sleep(Poll);
            }
        }
    }
}
