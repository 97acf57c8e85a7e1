using System.ComponentModel;

namespace KoopmanDsl.CompilerServices;

/// <summary>The chain rule through the stages of a Runge-Kutta step. Matrices are row-major.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct KoopmanSensitivity
{
    private readonly int _states;
    private readonly Span<double> _byState;
    private readonly Span<double> _byInput;
    private readonly Span<double> _stage;
    private readonly Span<double> _previous;

    /// <summary>Starts from ∂x⁺/∂x = I and ∂x⁺/∂u = 0.</summary>
    /// <param name="states">The number of states.</param>
    /// <param name="byState">Receives ∂x⁺/∂x.</param>
    /// <param name="byInput">Receives ∂x⁺/∂u.</param>
    /// <param name="scratch">Twice as long as both together.</param>
    public KoopmanSensitivity(int states, Span<double> byState, Span<double> byInput, Span<double> scratch)
    {
        int size = byState.Length + byInput.Length;
        _states = states;
        _byState = byState;
        _byInput = byInput;
        _stage = scratch[..size];
        _previous = scratch.Slice(size, size);
        _previous.Clear();
        byState.Clear();
        byInput.Clear();
        for (int i = 0; i < states; i++)
        {
            byState[(i * states) + i] = 1;
        }
    }

    /// <summary>Where ∂f/∂x of the next stage goes.</summary>
    public Span<double> StageByState => _stage[.._byState.Length];

    /// <summary>Where ∂f/∂u of the next stage goes.</summary>
    public Span<double> StageByInput => _stage[_byState.Length..];

    /// <summary>Adds the stage k = f(x + advance·k_previous, u), which enters the step as weight·k.</summary>
    public void AddStage(double advance, double weight)
    {
        Chain(StageByState, _previous[.._byState.Length], advance, weight, _byState);
        Chain(StageByInput, _previous[_byState.Length..], advance, weight, _byInput);
    }

    // ∂k = ∂f + advance·(∂f/∂x)·∂k_previous, a column at a time, so that it can replace ∂k_previous.
    private void Chain(ReadOnlySpan<double> direct, Span<double> slope, double advance, double weight, Span<double> total)
    {
        int columns = total.Length / _states;
        Span<double> column = _states <= 64 ? stackalloc double[_states] : new double[_states];
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < _states; i++)
            {
                column[i] = advance * slope[(i * columns) + j];
            }

            for (int i = 0, entry = j; i < _states; i++, entry += columns)
            {
                slope[entry] = direct[entry] + Rows.Dot(column, _stage[(i * _states)..]);
                total[entry] += weight * slope[entry];
            }
        }
    }
}
