using System.Globalization;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Random C# expressions that use every operator and function of the subset, and are finite everywhere.</summary>
internal static class RandomEquation
{
    private static readonly string[] Forms =
    [
        "{0} + {1}",
        "{0} - {1}",
        "({0}) * ({1})",
        "{0} - ({1})",
        "({0}) / (2 + Math.Cos({1}))",
        "-({0})",
        "Math.Sin({0})",
        "double.Cos({0})",
        "Math.Tan(Math.Sin({0}))", "Math.Asin(Math.Sin({0}) / 2)", "Math.Acos(Math.Cos({0}) / 2)", "Math.Atan({0})", "Math.Tanh({0})",
        "Math.Sinh(Math.Sin({0}))", "Math.Cosh(Math.Atan({0}))", "Math.Exp(Math.Sin({0}))", "Math.Log(2 + Math.Sin({0}))",
        "Math.Sqrt(1 + Math.Abs({0}))",
        "Math.Pow(Math.Sin({0}), 3)",
        "Math.Pow(2 + Math.Sin({0}), -2)",
        "Math.Pow(2 + Math.Cos({0}), Math.Sin({1}))",
        "Math.Atan2({0}, 2 + Math.Sin({1}))", "Math.Min({0}, {1})", "Math.Max({0}, {1})", "Math.Clamp({0}, -0.3, 0.4)",
        "Math.Log10(3 + Math.Sin({0}))", "Math.Log2(3 + Math.Sin({0}))", "Math.Log(3 + Math.Sin({0}), 5)", "Math.Sign({0} + 0.123) * ({1})",
        "({0} > 0.123 ? {1} : {2})", "({0} <= 0.123 && !({1} >= 0.321) ? {2} : 0.5)", "({0} < 0.123 || {1} == 0.777 ? 0.25 : {2})",
    ];

    public static string Expression(this Random random, int depth, params string[] variables)
    {
        string Operand() => random.Expression(depth - 1, variables);
        return depth > 0 ? string.Format(CultureInfo.InvariantCulture, Forms[random.Next(Forms.Length)], Operand(), Operand(), Operand())
            : random.Next(5) > 0 ? variables[random.Next(variables.Length)]
            : Math.Round(random.NextDouble(), 3).ToString("0.0##", CultureInfo.InvariantCulture);
    }
}
