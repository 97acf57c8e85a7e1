using System.Diagnostics;
using System.Runtime.InteropServices;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>An exported controller, compiled by gcc under the strictest flags and loaded into this process.</summary>
internal sealed class NativeLoop
{
    private static readonly string[] Strict =
        ["-Wall", "-Wextra", "-pedantic", "-Werror", "-Wshadow", "-Wconversion", "-Wdouble-promotion"];

    private readonly Export _export;
    private readonly nint _library;

    // Far larger than any state, and as a static one starts: all zeros.
    private readonly double[] _state = GC.AllocateArray<double>(10_000, pinned: true);

    public NativeLoop(Export export)
    {
        _export = export;
        using ScratchFolder folder = new();
        string source = CFiles.Print(export).Select(file => folder.Write(file.Name, file.Text)).ToArray()[^1];
        Compile("gcc", ["-std=c99", "-O1", "-shared", "-fPIC", "-o", folder.PathOf("loop.so"), source, "-lm"]);
        Compile("g++", ["-fsyntax-only", "-x", "c++", source]);
        _library = NativeLibrary.Load(folder.PathOf("loop.so"));
    }

    private delegate int Function(double[] state, byte[] first, byte[] second, byte[] third);

    public bool IsCertified => Call("is_certified") != 0;

    public int Status => Call("status");

    public void Applied(double[] u) => Call("applied", Bytes(u));

    public void Reset() => Call("reset");

    public void Record(double[] u, double[] readings) => Call("record", Bytes(u), Bytes(readings));

    public double[] Step(double[] setPoints, double[] readings)
    {
        byte[] u = Bytes(new double[_export.Program.Interface.Inputs.Count]);
        Call("step", [.. setPoints.Length == 0 ? [] : new[] { Bytes(setPoints) }, Bytes(readings), u]);
        return _export.IsSingle
            ? [.. MemoryMarshal.Cast<byte, float>(u).ToArray().Select(x => (double)x)]
            : [.. MemoryMarshal.Cast<byte, double>(u)];
    }

    private static void Compile(string compiler, string[] arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Programs.IsOnPath(compiler), $"{compiler} is not installed.");
        using var process = Process.Start(new ProcessStartInfo(compiler, [.. Strict, .. arguments]) { RedirectStandardError = true });
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(errors.Length == 0 && process.ExitCode == 0, errors);
    }

    private byte[] Bytes(double[] values) =>
        [.. values.SelectMany(value => _export.IsSingle ? BitConverter.GetBytes((float)value) : BitConverter.GetBytes(value))];

    // A C function ignores the arguments past its own.
    private int Call(string name, params byte[][] arrays) =>
        Marshal.GetDelegateForFunctionPointer<Function>(NativeLibrary.GetExport(_library, $"{_export.Name}_{name}"))(
            _state, arrays.ElementAtOrDefault(0), arrays.ElementAtOrDefault(1), arrays.ElementAtOrDefault(2));
}
