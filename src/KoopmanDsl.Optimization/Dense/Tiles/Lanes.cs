using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>The operations of one vector width. The JIT compiles a kernel once for each implementation.</summary>
internal unsafe interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    /// <summary>Whether processors with this width have 32 vector registers, not 16.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TVector Load(double* source);

    static abstract TVector Broadcast(double value);

    static abstract void Store(TVector value, double* destination);

    /// <summary>left · right + addend, fused where the hardware can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);
}

internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    public static int Count => 8;

    public static bool HasManyRegisters => true;

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static void Store(Vector512<double> value, double* destination) => value.Store(destination);

    public static Vector512<double> MultiplyAdd(Vector512<double> left, Vector512<double> right, Vector512<double> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);
}

internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public static int Count => 4;

    public static bool HasManyRegisters => false;

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static void Store(Vector256<double> value, double* destination) => value.Store(destination);

    public static Vector256<double> MultiplyAdd(Vector256<double> left, Vector256<double> right, Vector256<double> addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);
}

internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public static int Count => 2;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static void Store(Vector128<double> value, double* destination) => value.Store(destination);

    public static Vector128<double> MultiplyAdd(Vector128<double> left, Vector128<double> right, Vector128<double> addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);
}

internal readonly unsafe struct Lanes64 : ILanes<double>
{
    public static int Count => 1;

    public static bool HasManyRegisters => false;

    public static double Load(double* source) => *source;

    public static double Broadcast(double value) => value;

    public static void Store(double value, double* destination) => *destination = value;

    public static double MultiplyAdd(double left, double right, double addend) =>
        double.MultiplyAddEstimate(left, right, addend);
}
