using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using KoopmanDsl.Design;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Benchmarks;

/// <summary>The same formulas in C. Each function loops over the samples itself, so that no call from .NET is timed.</summary>
/// <remarks>gcc may inline as it likes. A barrier after each sample keeps its stores, as a real caller would.</remarks>
internal static unsafe partial class CPeer
{
    private const string Barrier = """__asm__ volatile("" ::: "memory");""";

    /// <summary>Lifts each of the windows into the same output.</summary>
    public static delegate* unmanaged<double*, double*, int, void> Lift(LiftingSpec lifting)
    {
        int size = lifting.Layout().Size;
        static string Name(Monomial monomial) => "m_" + string.Join('_', monomial.Factors);
        IEnumerable<string> lines = Monomial.All(size, 1, lifting.Degree).Select((monomial, index) =>
            $"double {Name(monomial)} = "
            + (monomial.Degree == 1 ? $"xi[{index}]" : $"m_{monomial.Factors[0]} * {Name(monomial.WithoutFactorAt(0))}")
            + $"; z[{index}] = {Name(monomial)};");
        return (delegate* unmanaged<double*, double*, int, void>)Compile($$"""
            static inline void lift(const double *restrict xi, double *restrict z) {
            {{(lifting.Degree == 1 ? $"__builtin_memcpy(z, xi, {size} * sizeof(double));" : string.Join('\n', lines))}}
            }
            void run(const double *windows, double *z, int count) {
                for (int k = 0; k < count; k++) { lift(windows + k * {{size}}, z); {{Barrier}} }
            }
            """);
    }

    /// <summary>Steps a controller with one input in [−3, 3] through the readings. Its law is the text of the generated one.</summary>
    public static delegate* unmanaged<double*, double*, int, void> Step(string controller, int delay)
    {
        string folder = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Benchmarks", "obj", "generated");
        Match law =
            GeneratedLaw().Match(
                File.ReadAllText(Directory.GetFiles(folder, $"*.{controller}.g.cs", SearchOption.AllDirectories).Single()));
        string[] window = [.. law.Groups["window"].Value.Split(", ").Select(parameter => "s->" + parameter["double ".Length..])];
        string Shifts(int first) => string.Concat(Enumerable.Range(first, delay - 1).Select(i => $"{window[i]} = {window[i + 1]}; "));
        return (delegate* unmanaged<double*, double*, int, void>)Compile($$"""
            #include <math.h>
            struct state { {{law.Groups["window"].Value.Replace(',', ';')}}; int good; } state;
            static inline double law({{law.Groups["window"].Value}}) {
                double u0;
                {{law.Groups["body"].Value.Replace("double.MultiplyAddEstimate", "fma")}}
                return u0;
            }
            static inline double step(struct state *s, double y) {
                double u = law({{string.Join(", ", window)}});
                u = isnan(u) ? 0 : u < -3 ? -3 : u > 3 ? 3 : u;
                if (s->good < {{delay}}) s->good++;
                {{Shifts(0)}}{{Shifts(delay)}}
                if (isfinite(y)) {{window[^1]}} = y; else s->good = 0;
                return {{window[delay - 1]}} = u;
            }
            void run(const double *readings, double *commands, int count) {
                for (int k = 0; k < count; k++) { commands[k] = step(&state, readings[k]); {{Barrier}} }
            }
            """);
    }

    [GeneratedRegex(@"void Law\((?<window>double [^)]*), out double u0\)\s*\{(?<body>[^}]*)\}")]
    private static partial Regex GeneratedLaw();

    private static nint Compile(string source)
    {
        using var folder = new ScratchFolder();
        Clock.Run(
            "gcc",
            ["-O3", "-march=native", "-shared", "-fPIC", "-fvisibility=protected", "-o", folder.PathOf("peer.so"),
                folder.Write("peer.c", source)]);
        return NativeLibrary.GetExport(NativeLibrary.Load(folder.PathOf("peer.so")), "run");
    }
}
