using KoopmanDsl.Cli.Build.Stamps;

namespace KoopmanDsl.Cli.Build;

/// <summary>What the steps for all of a project's types share.</summary>
internal sealed record BuildContext(BuildRequest Request, BuildLog Log, BuildStamp Stamp, StoredFolder Files);
