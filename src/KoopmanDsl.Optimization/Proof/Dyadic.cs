using System.Numerics;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>The exact number mantissa × 2^exponent. Every finite double is one, and so is every sum and product of them.</summary>
internal readonly struct Dyadic
{
    private readonly BigInteger _mantissa;
    private readonly int _exponent;

    private Dyadic(BigInteger mantissa, int exponent) => (_mantissa, _exponent) = (mantissa, exponent);

    public int Sign => _mantissa.Sign;

    /// <summary>The base-2 logarithm of the magnitude, to within one.</summary>
    public int Magnitude => (int)BigInteger.Abs(_mantissa).GetBitLength() + _exponent;

    public static implicit operator Dyadic(double value)
    {
        ProofException.Require(double.IsFinite(value), "a number is not finite");
        if (value == 0)
        {
            return default;
        }

        int exponent = Math.ILogB(value) - 52;
        long mantissa = (long)Math.ScaleB(value, -exponent);
        int zeros = BitOperations.TrailingZeroCount(mantissa);
        return new(mantissa >> zeros, exponent + zeros);
    }

    public static Dyadic operator +(Dyadic a, Dyadic b) =>
        a.Sign == 0 ? b
        : b.Sign == 0 ? a
        : a._exponent <= b._exponent ? new(a._mantissa + (b._mantissa << (b._exponent - a._exponent)), a._exponent)
        : b + a;

    public static Dyadic operator -(Dyadic a) => new(-a._mantissa, a._exponent);

    public static Dyadic operator -(Dyadic a, Dyadic b) => a + (-b);

    public static Dyadic operator *(Dyadic a, Dyadic b) => new(a._mantissa * b._mantissa, a._exponent + b._exponent);

    public static bool operator <=(Dyadic a, Dyadic b) => (a - b).Sign <= 0;

    public static bool operator >=(Dyadic a, Dyadic b) => b <= a;

    /// <summary>The largest integer at or below this number times 2^shift.</summary>
    public BigInteger Floor(int shift) => _exponent + shift >= 0 ? _mantissa << (_exponent + shift) : _mantissa >> -(_exponent + shift);
}
