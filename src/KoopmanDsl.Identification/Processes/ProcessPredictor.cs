using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// Runs a <see cref="ProcessModel"/> sample by sample, in the user's units. It is the definition to which generated code is held.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="lifting">Its custom observables.</param>
internal sealed class ProcessPredictor(ProcessModel model, LiftingSpec lifting)
{
    private readonly ProcessWindow _window = model.Window;
    private readonly ProcessBasis _observables = new(model.Window, ProcessDictionary.Linear, lifting.ForProcess().Observables);
    private readonly double[] _registers = new double[model.Window.Registers];

    // Free runs and a report's responses take a million steps, which the polynomials' own lists would make far slower.
    private readonly (double Coefficient, int[] Factors)[][] _equations =
        [.. model.Polynomials.Select(next => next.Terms.Select(term => (term.Coefficient, term.Monomial.Factors.ToArray())).ToArray())];

    private double[] _variables = [];
    private bool _hasStarted;

    /// <summary>The polynomials' variables at the latest step.</summary>
    public ReadOnlySpan<double> Variables => _variables;

    public void Reset() => _hasStarted = false;

    /// <summary>A predictor that goes on from the same window.</summary>
    public ProcessPredictor Copy() => new ProcessPredictor(model, lifting).Resume(this);

    /// <summary>Goes on from the window of another predictor of the same model.</summary>
    public ProcessPredictor Resume(ProcessPredictor other)
    {
        other._registers.CopyTo(_registers, 0);
        _hasStarted = other._hasStarted;
        return this;
    }

    /// <summary>
    /// Takes in a row of a log, and predicts the outputs of the next. Before the first row the plant is taken to have rested.
    /// </summary>
    /// <param name="drivers">The inputs, then the disturbances.</param>
    /// <param name="outputs">As they were read, or for a free run as they were predicted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Step(ReadOnlySpan<double> drivers, ReadOnlySpan<double> outputs)
    {
        for (int signal = 0; signal < _window.Signals.Count; signal++)
        {
            double sample =
                _window.Signals[signal].ToWindow(signal < _window.Drivers ? drivers[signal] : outputs[signal - _window.Drivers]);
            if (_hasStarted)
            {
                _window.Push(_registers, signal, sample);
            }
            else
            {
                Fill(signal, sample);
            }
        }

        _hasStarted = true;
        double[] variables = _variables =
            lifting.Observables.Count == 0 ? _registers : [.. _registers[.._window.Size], .. _observables.Custom(_registers)];
        double[] next = new double[_equations.Length];
        for (int output = 0; output < next.Length; output++)
        {
            double sum = 0;
            foreach ((double coefficient, int[] factors) in _equations[output])
            {
                double product = 1;
                foreach (int factor in factors)
                {
                    product *= variables[factor];
                }

                sum += coefficient * product;
            }

            next[output] = _window.Signals[_window.Drivers + output].ToUser(sum);
        }

        return next;
    }

    private void Fill(int signal, double sample) => Array.ForEach(_window.RegistersOf(signal), register => _registers[register] = sample);
}
