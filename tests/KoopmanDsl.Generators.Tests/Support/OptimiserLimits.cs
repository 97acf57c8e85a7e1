using System.Reflection;
using System.Reflection.Emit;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>The sizes at which the JIT stops optimising a method, counted in its IL as the JIT counts them.</summary>
internal static class OptimiserLimits
{
    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    public static void AssertWithin(Assembly assembly, string except = null)
    {
        const BindingFlags All =
            BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        foreach (MethodInfo method in assembly.GetTypes().SelectMany(type => type.GetMethods(All)).Where(method => method.Name != except))
        {
            MethodBody body = method.GetMethodBody();
            byte[] il = body.GetILAsByteArray();
            OpCode[] codes = [.. Decode(il)];
            int Count(params string[] starts) =>
                codes.Count(code => starts.Any(start => code.Name.StartsWith(start, StringComparison.Ordinal)));
            int blocks = 1 + (2 * codes.Count(code => code.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch));

            Assert.True(il.Length < 60_000, $"{method.Name} has {il.Length} bytes.");
            Assert.True(codes.Length < 20_000, $"{method.Name} has {codes.Length} instructions.");
            Assert.True(blocks < 2000, $"{method.Name} has up to {blocks} blocks.");
            Assert.True(
                body.LocalVariables.Count + method.GetParameters().Length < 1024, $"{method.Name} has more locals than are tracked.");
            Assert.True(Count("ldloc", "stloc", "ldarg", "starg") < 8000, $"{method.Name} uses its locals too often.");
        }
    }

    private static IEnumerable<OpCode> Decode(byte[] il)
    {
        for (int at = 0; at < il.Length;)
        {
            OpCode code = Codes[il[at] == 0xFE ? (short)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size + code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                _ => 4,
            };
            yield return code;
        }
    }
}
