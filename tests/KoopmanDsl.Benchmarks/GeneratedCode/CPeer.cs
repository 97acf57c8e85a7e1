using System.Runtime.InteropServices;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Benchmarks;

/// <summary>The same formulas in C. Each function loops over the samples itself, so that no call from .NET is timed.</summary>
/// <remarks>gcc may inline as it likes. A barrier after each sample keeps its stores, as a real caller would.</remarks>
internal static unsafe class CPeer
{
    public const string Barrier = """__asm__ volatile("" ::: "memory");""";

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

    /// <summary>Steps our own export of a controller through the readings. One that tracks starts afresh, towards a set point.</summary>
    public static delegate* unmanaged<double*, double*, int, void> Step(string controller, double? setPoint = null)
    {
        string path = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Benchmarks", controller + StoredFileName.Suffix);
        var files = CFiles.Print(new(ReviewSheet.Of(StoredFileReading.Of(File.ReadAllText(path)).File), "loop"));
        return (delegate* unmanaged<double*, double*, int, void>)Compile($$"""
            #include "loop.c"
            loop_state state;
            double set_point = {{setPoint ?? 0}};
            void run(const double *readings, double *commands, int count) {
                {{(setPoint is null ? "" : "loop_reset(&state);")}}
                for (int k = 0; k < count; k++) {
                    loop_step(&state, {{(setPoint is null ? "" : "&set_point, ")}}readings + k, commands + k);
                    {{Barrier}}
                }
            }
            """, [.. files]);
    }

    public static nint Compile(string source, params (string Name, string Text)[] included) => Compile(source, [], included);

    public static nint Compile(string source, string[] arguments, (string Name, string Text)[] included)
    {
        using var folder = new ScratchFolder();
        Array.ForEach(included, file => folder.Write(file.Name, file.Text));
        Clock.Run(
            "gcc",
            ["-O3", "-march=native", "-shared", "-fPIC", "-fvisibility=protected", "-o", folder.PathOf("peer.so"),
                folder.Write("peer.c", source), .. arguments, "-lm"]);
        return NativeLibrary.GetExport(NativeLibrary.Load(folder.PathOf("peer.so")), "run");
    }
}
