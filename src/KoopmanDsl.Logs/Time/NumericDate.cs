using System.Globalization;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Logs.Time;

/// <summary>The order of the three numbers of a date.</summary>
internal enum DateOrder
{
    MonthFirst,
    DayFirst,
    YearFirst,
}

/// <summary>A date such as 01/02/24, which does not say which of its numbers is which.</summary>
internal readonly partial record struct NumericDate(int First, int Second, int Third, bool IsDotted, int Length)
{
    /// <summary>The order that is taken where nothing tells.</summary>
    public DateOrder Customary => IsDotted ? DateOrder.DayFirst : DateOrder.MonthFirst;

    public DateOnly? InAnyOrder => In(DateOrder.MonthFirst) ?? In(DateOrder.DayFirst) ?? In(DateOrder.YearFirst);

    /// <summary>The date that a cell starts with, if it is of this kind.</summary>
    public static NumericDate? Of(string cell)
    {
        Match date = Start().Match(cell);
        int Part(int group) => int.Parse(date.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        return date.Success ? new(Part(1), Part(3), Part(4), date.Groups[2].Value == ".", date.Length) : null;
    }

    /// <summary>
    /// The order that a column shows: the only one in which its dates exist, or that in which the first change of date is the smallest.
    /// Null if the date never changes and several orders fit.
    /// </summary>
    public static DateOrder? OrderOf(IEnumerable<string> cells)
    {
        List<DateOrder> orders = [.. Enum.GetValues<DateOrder>()];
        NumericDate? first = null;
        foreach (NumericDate date in cells.Select(Of).OfType<NumericDate>().Where(date => date.InAnyOrder is not null))
        {
            NumericDate start = first ??= date;
            orders.RemoveAll(order => date.In(order) is null);
            if (orders.Count <= 1 || (date.First, date.Second, date.Third) != (start.First, start.Second, start.Third))
            {
                return orders.Count == 0 ? null : orders.MinBy(o => Math.Abs(date.In(o)!.Value.DayNumber - start.In(o)!.Value.DayNumber));
            }
        }

        // A year is rarely written first with two digits, so that alone is no rival.
        return orders.Where(order => order != DateOrder.YearFirst).ToArray() is [var only] ? only : null;
    }

    public DateOnly? In(DateOrder order)
    {
        (int year, int month, int day) = order switch
        {
            DateOrder.MonthFirst => (Third, First, Second),
            DateOrder.DayFirst => (Third, Second, First),
            _ => (First, Second, Third),
        };
        year += year >= 100 ? 0 : year < 70 ? 2000 : 1900;
        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new(year, month, day) : null;
    }

    [GeneratedRegex(@"^([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?=[ T,_-]|$)")]
    private static partial Regex Start();
}
