using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Text;

namespace KoopmanDsl.Model.Backends.StructuredText;

/// <summary>Gives each variable of a function block a name of its own. They share one scope, in which case does not count.</summary>
internal sealed class StNames(IEnumerable<string> taken)
{
    /// <summary>The keywords, types, standard functions and standard blocks of IEC 61131-3, up to its third edition.</summary>
    /// <remarks>Then three macros of C, through which matiec compiles a block, and the keywords that vendors add.</remarks>
    private static readonly HashSet<string> Keywords = new(
        Wrapping.Words(
            "abs abstract acos action add and andn any any_bit any_date any_derived any_elementary any_int any_magnitude any_num "
            + "any_real any_string array asin at atan atan2 bool by byte cal calc calcn case char class concat configuration constant "
            + "continue cos ctd ctu ctud date date_and_time delete derivative dint div do dt dword else elsif en eno eq exit exp expt "
            + "extends f_edge f_trig false final find for from function function_block ge gt hysteresis if implements initial_step insert "
            + "int integral interface internal interval jmp jmpc jmpcn ld ldate ldn ldt le left len limit lint ln log lreal lt ltime ltod "
            + "lword max method mid min mod move mul mux namespace ne non_retain not null of on or orn overlap override pid priority "
            + "private program protected public r_edge r_trig ramp read_only read_write real ref ref_to repeat replace resource ret "
            + "retain retc retcn return right rol ror rs rtc sel sema shl shr sin single sint sqrt sr st step stn string struct sub super "
            + "tan task then this time time_of_day to tod tof ton tp transition true trunc type udint uint ulint until using usint var "
            + "wchar while with word wstring xor xorn m_pi_2 m_pi_4 m_sqrt1_2 "
            + "adr adrinst and_then begin bit bitadr const data_block goto indexof ini label ldate_and_time lower_bound ltime_of_day "
            + "nil or_else organization_block params persistent pointer property pvoid r reference region s s5time sizeof trunc_int "
            + "union upper_bound uxint variant void xint xsizeof xword"),
        StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> _taken = new(taken, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(Variable, Routine?), string> _names = [];

    /// <summary>Each variable that was named, in that order.</summary>
    public List<(Variable Variable, string Name)> Declared { get; } = [];

    public static bool IsKeyword(string name) =>
        Keywords.Contains(name) || name.ToLowerInvariant().Split(['_'], 2) switch
        {
            ["end", var block] => Keywords.Contains(block),
            ["var", "input" or "output" or "in_out" or "temp" or "global" or "external" or "access" or "config"] => true,
            ["var", "stat" or "inst" or "generic"] => true,
            [var type, var rest] => Keywords.Contains(type) && rest.StartsWith("to_", StringComparison.Ordinal),
            _ => false,
        };

    /// <summary>The name of a local of a routine or, without a routine, of a variable that all share.</summary>
    public string Of(Variable variable, Routine? routine)
    {
        if (!_names.TryGetValue((variable, routine), out string? name))
        {
            string stem = name = Export.SnakeCase(variable.Name);
            for (int copy = 2; (copy == 2 && IsKeyword(name)) || !_taken.Add(name); copy++)
            {
                name = $"{stem}_n{copy}";
            }

            _names[(variable, routine)] = name;
            Declared.Add((variable, name));
        }

        return name;
    }
}
