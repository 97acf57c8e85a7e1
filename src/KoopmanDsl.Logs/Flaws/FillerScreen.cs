using System.Collections.Frozen;
using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Finds the numbers that loggers write for a lost reading. One counts only if it is far from the signal's other values.</summary>
/// <param name="widths">How far, in widths of their range.</param>
/// <param name="valid">Outside of this, a reading is declared to be lost.</param>
internal sealed class FillerScreen(double widths, (double Min, double Max) valid)
{
    private const double Smallest = 99;

    // Nines, the ends of integer types as they are and scaled, and the fill values of NetCDF and of plotting programs.
    private static readonly FrozenSet<double> Magnitudes = FrozenSet.Create(
        999, 999.9, 999.99, 999.999, 999.25, 9999, 9999.9, 9999.99, 9999.999, 99999, 99999.9, 99999.99, 999999, 999999.9, 9999999, 99999999,
        999999999, 9999999999, 32767, 32768, 3276.7, 3276.8, 327.67, 327.68, 65535, 6553.5, 655.35, 8388607, 8388608, 16777215, 2147483647,
        2147483648, 4294967295, 1e10, 1e20, 1e30, 1e35, 1e36, 1e37, 1e99, 1e100, 1e300, 1e308, 9.96921e36, 9.969209968386869e36);

    private double _min = double.PositiveInfinity, _max = double.NegativeInfinity;

    /// <summary>A screen for each signal.</summary>
    public static FillerScreen[] For(ColumnRequest request) =>
    [
        .. from signal in Enumerable.Range(0, request.Signals)
           let widths = signal < request.Inputs ? InputFillerWidths : OutputFillerWidths
           select new FillerScreen(request.Missing.IsDeclared ? double.PositiveInfinity : widths, request.Valid(signal)),
    ];

    /// <summary>Learns the signal's range from a value. Returns the value, or <see cref="Reading.LeftOut"/> if it is not valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Learn(double value)
    {
        if ((value < valid.Min || value > valid.Max) && double.IsFinite(value))
        {
            return Reading.LeftOut;
        }

        if ((value < _min || value > _max) && double.IsFinite(value) && !IsUsual(value))
        {
            (_min, _max) = (Math.Min(_min, value), Math.Max(_max, value));
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFiller(double value) =>
        (value < _min || value > _max) && _min < _max && Math.Max(_min - value, value - _max) > widths * (_max - _min) && IsUsual(value);

    public string Describe(double value) =>
        Invariant($"{value} is taken for a filler, since the other readings lie between {_min:G4} and {_max:G4}. ")
        + "The episode is split there. "
        + Invariant($"Confirm it with Missing = \"{value}\" (--missing={value}), or keep it with Missing = \"\".");

    // −127 is a 1-Wire thermometer that has come off, and −273.15 a resistance of 0.
    private static bool IsUsual(double value) =>
        Math.Abs(value) >= Smallest && (Magnitudes.Contains(Math.Abs(value)) || value is -99 or -99.9 or -99.99 or -127 or -273.15);
}
