using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Simulation.Equations;

/// <summary>A lifting's equations as functions. They are interpreted, so no code of the user's runs in a build.</summary>
internal sealed class InterpretedPlant(LiftingDeclaration lifting)
{
    private readonly SystemDeclaration _system = lifting.System;

    public PlantEquations Equations()
    {
        PlantFunction step = Function(Successor());
        PlantFunction measure = lifting.IsState || _system.Measurement is null
            ? (state, _, result) => state.CopyTo(result)
            : Function(_system.Measurement);
        PlantEquations plant =
            new(_system.States.ToSignals(), _system.Drivers.ToSignals(), lifting.Outputs.ToSignals(), (x, u) => step(x, u, x), measure);
        return plant.Inputs.Any(input => input.DeadTime > 0) ? Delayed(plant) : plant;
    }

    /// <summary>The plant behind its dead times. The samples on their way follow its states, oldest first.</summary>
    private static PlantEquations Delayed(PlantEquations plant)
    {
        int order = plant.States.Count;
        int[] lengths = [.. plant.Inputs.Select(input => input.DeadTime ?? 0)],
            starts = [.. lengths.Select((_, i) => order + lengths[..i].Sum())];
        double[] Acting(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
        {
            double[] acting = [.. u];
            for (int i = 0; i < acting.Length; i++)
            {
                acting[i] = lengths[i] > 0 ? x[starts[i]] : u[i];
            }

            return acting;
        }

        return plant with
        {
            States = [.. plant.States, .. plant.Inputs.SelectMany((input, i) => Enumerable.Repeat(input, lengths[i]))],
            Measure = (x, u, y) => plant.Measure(x[..order], Acting(x, u), y),
            Step = (x, u) =>
            {
                plant.Step(x[..order], Acting(x, u));
                foreach (int i in Enumerable.Range(0, lengths.Length).Where(i => lengths[i] > 0))
                {
                    x.Slice(starts[i] + 1, lengths[i] - 1).CopyTo(x[starts[i]..]);
                    x[starts[i] + lengths[i] - 1] = u[i];
                }
            },
        };
    }

    public Observability Observability() =>
        new(Equations(), ByState(Successor()), ByState(_system.Measurement ?? throw new InvalidOperationException("Nothing is measured.")));

    private static PlantFunction Function(ExpressionGraph graph)
    {
        var function = new GraphFunction(graph);
        return (state, input, result) => function.Evaluate(state, input).CopyTo(result);
    }

    private static Expression[] Substitute(ExpressionBuilder builder, ExpressionGraph graph, Expression[] variables)
    {
        var values = new Expression[graph.Nodes.Count];
        foreach ((int index, Node node) in graph.Nodes.Index())
        {
            values[index] = node.Operator switch
            {
                Operator.Constant => builder.Constant(node.Value),
                Operator.Variable => variables[node.A],
                _ => builder.Apply(node.Operator, [.. node.Operands.Select(operand => values[operand])]),
            };
        }

        return [.. graph.Results.Select(result => values[result])];
    }

    private PlantFunction ByState(ExpressionGraph graph)
    {
        ExpressionGraph jacobian = graph.Jacobian();
        int[] byState = [.. jacobian.Results.Where((_, entry) => entry % graph.Variables < _system.States.Count)];
        return Function(new(graph.Variables, jacobian.Nodes, byState));
    }

    /// <summary>x⁺: the declared transition, or one RK4 step with the inputs held.</summary>
    private ExpressionGraph Successor()
    {
        if (_system is not { Derivative: { } derivative, SampleTime: { } h })
        {
            return _system.Transition ?? throw new InvalidOperationException("There are no equations.");
        }

        var builder = new ExpressionBuilder();
        Expression[] variables = [.. Enumerable.Range(0, derivative.Variables).Select(builder.Variable)];
        Expression[] x = variables[.._system.States.Count], u = variables[x.Length..];
        Expression[] Slope(Expression[] along, double time) =>
            Substitute(builder, derivative, [.. x.Zip(along, (start, slope) => start + (builder.Constant(time) * slope)), .. u]);
        Expression[] k1 = Substitute(builder, derivative, variables), k2 = Slope(k1, h / 2), k3 = Slope(k2, h / 2), k4 = Slope(k3, h);
        Expression two = builder.Constant(2), sixth = builder.Constant(h / 6);
        Expression[] next = [.. x.Select((start, i) => start + (sixth * (k1[i] + (two * k2[i]) + (two * k3[i]) + k4[i])))];
        return builder.Build(derivative.Variables, next);
    }
}
