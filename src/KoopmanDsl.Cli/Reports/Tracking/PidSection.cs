using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Reports;

/// <summary>A PID's settings in each of the three forms that control systems use, each beside its equation.</summary>
internal static class PidSection
{
    private const string Parallel = "u = Kp·(b·r − y) + Ki·(r − y)/s − Kd·s/(1 + Tf·s)·y";

    private const string Series = "u = Kc·((b + 1/(Ti·s))·r − (1 + 1/(Ti·s))·(1 + Td·s)/(1 + Tf·s)·y)";

    /// <exception cref="FormatException">The file is misshapen.</exception>
    public static Html Of(StoredFile file)
    {
        (IReadOnlyList<PidLoop> loops, LiftingDeclaration lifting) =
            (Comparison.SettingsIn(file), ((TrackingDeclaration)file.Declaration).Lifting);
        string status = file.Declaration is PidDeclaration
            ? "These are the settings of this controller."
            : "These are the settings of the best PID. They are tuned on the model, and only a PID design proves them.";
        return loops.Count == 0 ? Html.Empty : Html.Of($"""
            <section id="pid"><h2>PID settings</h2>
            <p>{status} The three forms are one controller, so take the row whose equation is in your control system's manual.
            u is the input, y the reading, r the set point, and s the derivative in time. A negative gain means that the input must fall
            when the reading is too low. The gain in % is for signals in per cent of their ranges.</p>
            {loops.Select(loop => Table(loop, lifting))}</section>
            """);
    }

    /// <summary>The same loop in the series form. Null where its zeros are complex, which that form cannot give.</summary>
    public static PidLoop? AsSeries(PidLoop loop)
    {
        (double sum, double product) = (loop.Ti + loop.FilterTime, loop.Ti * (loop.Td + loop.FilterTime));
        double integral = (sum + Math.Sqrt((sum * sum) - (4 * product))) / 2, share = integral / loop.Ti;
        return double.IsNaN(integral)
            ? null
            : loop with { Kp = share * loop.Kp, Ti = integral, Td = product / integral, SetPointWeight = loop.SetPointWeight / share };
    }

    private static Html Table(PidLoop loop, LiftingDeclaration lifting)
    {
        (SignalDeclaration input, SignalDeclaration output) = (lifting.Inputs[loop.Input], lifting.Outputs[loop.Output]);
        (string Name, double Length)[] units = lifting.System.SampleTime is null ? [("samples", 1)] : [("seconds", 1), ("minutes", 60)];
        Html Row(string form, string equation, Func<double, double, FormattableString>? settings)
        {
            double perCent = (output.Max - output.Min) / (input.Max - input.Min);
            IEnumerable<string> cells =
                from gain in (double[])[1, perCent]
                from unit in units
                select settings is null ? "none: its zeros would be complex" : Invariant(settings(gain, unit.Length));
            return Html.Of($"<tr><td>{form}<br>{equation}</td>{cells.Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>");
        }

        static Func<double, double, FormattableString> Times(string gain, PidLoop at) => (k, t) =>
            $"{gain} = {k * at.Kp:G4}, Ti = {at.Ti / t:G4}, Td = {at.Td / t:G4}, Tf = {at.FilterTime / t:G4}, b = {at.SetPointWeight:G3}";
        (double kp, double ki, double kd, double b) = (loop.Kp, loop.Kp / loop.Ti, loop.Kp * loop.Td, loop.SetPointWeight);
        FormattableString Gains(double k, double t) =>
            $"Kp = {k * kp:G4}, Ki = {k * ki * t:G4}, Kd = {k * kd / t:G4}, Tf = {loop.FilterTime / t:G4}, b = {b:G3}";
        IEnumerable<Html> heads = from gain in (string[])["Your units", "Gain in %"]
                                  from unit in units
                                  select Html.Of($"<th>{gain}, {unit.Name}</th>");
        string ranges = string.Join(", and ", new[] { input, output }.Select(s => Invariant($"{s.Name} from {s.Min:G6} to {s.Max:G6}")));
        return Html.Of($"""
            <table><caption>{input.Name} holds {output.Name}. The ranges are {ranges}.</caption>
            <tr><th>Form</th>{heads}</tr>
            {Row("Standard", PidLoop.Equation, Times("Kp", loop))}
            {Row("Parallel", Parallel, Gains)}
            {Row("Series", Series, AsSeries(loop) is { } series ? Times("Kc", series) : null)}</table>
            """);
    }
}
