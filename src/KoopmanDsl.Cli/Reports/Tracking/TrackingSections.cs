using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Reports;

/// <summary>What a report shows of a tracking law.</summary>
internal static class TrackingSections
{
    /// <exception cref="FormatException">The file is misshapen.</exception>
    public static Html Of(Subject subject, StoredFile file) => Html.Join([Responses(subject, file), PidSection.Of(file)]);

    private static Html Responses(Subject subject, StoredFile file) =>
        Comparison.Of(file, (ProcessView)subject.Model, subject.Data) is { } comparison
            ? Html.Join([
                ResponseSection.Of(comparison, subject.Clock),
                LimitSection.Of(comparison, subject.Clock),
                SensitivitySection.Of(comparison, subject.Clock)])
            : ReportPage.Section(
                ResponseSection.Id,
                ResponseSection.Title,
                "None can be shown: on the model, no input within its limits and near those of the log holds a certified set point. "
                + "Check the limits, and record a log in which the plant comes to rest at the set points that you need.",
                []);
}
