using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Joins the spare inputs, the preview and the look ahead to a law. For a law with none of them it adds nothing.</summary>
/// <remarks>
/// Each acts through a choice on a flag that ends the certificate, so the exact check sees the proven law where none is set.
/// </remarks>
internal sealed class Shaping
{
    private readonly TrackingParts _parts;
    private readonly SpareInputs _spare;
    private readonly Variable _zone = new("zone", Sort.Whole, Place: Place.State);
    private readonly Variable[] _levels;
    private readonly Previewing? _preview;
    private readonly Planning? _planning;
    private readonly int[] _zones;

    public Shaping(TrackingParts parts)
    {
        (_parts, _spare, PredictiveLayer? layer) = (parts, parts.Law.Spare, parts.Law.Layer);
        (_zones, _levels) = (layer?.Zones ?? [], parts.Locals(parts.Signals.Inputs, "level"));
        _preview = layer?.Line is { } line ? new(parts, layer, line, _zone) : null;
        _planning = layer?.Plans.Length > 0 ? new(parts, layer, _zone) : null;
        SpareErrors = [.. _spare.Rests.Select((_, j) => new Variable($"spareError{j + 1}"))];
    }

    public Variable[] SpareErrors { get; }

    public IEnumerable<StateGroup> Groups => new StateGroup?[]
    {
        HasZones ? new("The zone of the schedule whose tables are in use.", _zone) : null,
        _preview?.Group,
    }.OfType<StateGroup>().Concat(_planning?.Groups ?? []);

    /// <summary>What must hold for the moves to be the law's own.</summary>
    public Value[] IsUnshaped => _planning is null ? [] : [_planning.IsShaped.Not()];

    /// <summary>What must hold for the set points to be constant.</summary>
    public Value[] IsUnled => _preview is null ? [] : [_preview.IsLed.Not()];

    private bool HasZones => _zones.Any(count => count > 1);

    /// <summary>Keeps the set points to come.</summary>
    public IEnumerable<Statement> Keep(IEnumerable<Variable> coming) => _preview?.Keep(coming) ?? [];

    /// <summary>What comes before the law. It takes the present set points, in the user's units.</summary>
    public IEnumerable<Statement> Prepare(Variable[] aims) =>
    [
        .. HasZones ? ChooseZone() : [],
        .. _preview?.Announce(aims) ?? [],
        .. _planning is null && _spare.Count == 0 ? [] : _levels.Select((level, i) => _parts.ToWindow(i, _parts.State.Held[i], level)),
        .. _spare.Count == 0 ? [] : FindSpareErrors(),
    ];

    /// <summary>An input's feedback, with its lead.</summary>
    public Value Led(int input, Value feedback) =>
        _preview is null ? feedback : new Select(_preview.IsLed, feedback + _preview.Leads[input], feedback);

    /// <summary>Declares each input's move within the limits, from that which the law asks for.</summary>
    /// <param name="errors">Of the outputs, from the set points that the law aims at now.</param>
    /// <param name="moves">The law's.</param>
    /// <param name="body">Takes the statements.</param>
    public Value[] Correct(Value[] errors, Value[] moves, List<Statement> body)
    {
        if (_planning is null)
        {
            return moves;
        }

        Variable[] asked = _parts.Locals(_parts.Signals.Inputs, "lawful");
        body.AddRange(asked.Select((move, i) => new Let(move, moves[i])));
        body.AddRange(_planning.Plan([.. errors, .. SpareErrors], asked, _levels, _preview is null ? null : _preview.CopyComing));
        return [.. asked.Select((move, i) => new Select(_planning.IsShaped, move + _planning.Correction(i), move))];
    }

    /// <summary>Keeps each ρ between where it was and its set point, once it has been moved by what the inputs did.</summary>
    /// <remarks>A plan departs from the law for more than the set points' sake. Held against ρ, that would come back as a kick.</remarks>
    public IEnumerable<Statement> Approach(Variable[] targets, Variable[] ahead)
    {
        IEnumerable<Statement> Keep(Variable left, int j)
        {
            Value rising = Value.Min(Value.Max(left, 0.0), ahead[j]), falling = Value.Max(Value.Min(left, 0.0), ahead[j]);
            Variable followed = _parts.State.Followed[j];
            Value kept = new Select(ahead[j].IsBelow(0.0), falling, rising);
            return [new Let(left, targets[j] - followed), new Assign(followed, targets[j] - kept)];
        }

        return _planning is null ? [] : _parts.Locals(_parts.Signals.SetPoints, "left").SelectMany(Keep);
    }

    private IEnumerable<Statement> ChooseZone()
    {
        Variable zone = new("nextZone", Sort.Whole);
        IEnumerable<Statement> Along(ScheduleVariable s, int axis)
        {
            int stride = _zones.Skip(axis + 1).Aggregate(1, (product, count) => product * count);
            return Enumerable.Range(1, _zones[axis] - 1)
                .Select(edge => ExpectedPlant.Short(s.Low + ((s.High - s.Low) * edge / _zones[axis]), digits: 5))
                .Select(edge => new Assign(zone, new Select(_parts.State.Register(s.Entry).IsBelow(edge), zone, zone + stride)));
        }

        return
        [
            new Section("The tables are those of the zone that the schedule is in."),
            new Declare(zone),
            .. _parts.Law.Schedule.SelectMany(Along),
            .. _planning is null ? Array.Empty<Statement>() : [new If(zone.IsWithin(_zone, _zone).Not(), [_planning.Solver.Forget])],
            new Assign(_zone, zone),
        ];
    }

    private IEnumerable<Statement> FindSpareErrors()
    {
        IEnumerable<Addend> Distance(int j) =>
            _spare.Weights[j].Select((weight, i) => new Addend(weight, _levels[i]))
                .Where(addend => addend.Factor is not Real { Number: 0 });
        return
        [
            new Section("How far the spare inputs are from where they are preferred."),
            .. SpareErrors.Select((error, j) => new LetSum(error, [new(-_spare.Rests[j], null), .. Distance(j)])),
        ];
    }
}
