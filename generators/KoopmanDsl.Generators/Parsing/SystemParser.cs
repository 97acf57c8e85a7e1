using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing.Equations;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Expressions;
using static KoopmanDsl.Generators.Parsing.AttributeNames;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Reads a <c>[KoopmanSystem]</c>.</summary>
internal static class SystemParser
{
    public static SystemDeclaration? Parse(ParseContext context)
    {
        if (HostTypeParser.Check(
            context, AttributeNames.System, State, Input, Disturbance, Output, Derivative, Transition, Measurement) is not { } main)
        {
            return null;
        }

        HostTypeParser.CheckNames(
            context,
            ["Step", "Measure", "StepJacobians", "MeasureJacobians"],
            ["StateCount", "InputCount", "OutputCount", "SampleTime", .. context.All(Disturbance).Take(1).Select(_ => "DisturbanceCount")]);
        ArgumentReader arguments = new(context, main);
        SignalParser.CheckDistinct(context);
        SystemDeclaration system = new(
            arguments.Positive("SampleTime"),
            SignalParser.ParseAll(context, State),
            SignalParser.ParseAll(context, Input),
            SignalParser.ParseAll(context, Output))
        {
            Disturbances = SignalParser.ParseAll(context, Disturbance),
        };
        if (context.HasErrors)
        {
            return null;
        }

        WrittenAttribute? dynamics = MethodParser.Single(context, Derivative, Transition);
        if (dynamics?.Name == Derivative && system.SampleTime is null)
        {
            return arguments.Refuse<SystemDeclaration>("SampleTime", "A [Derivative] is integrated over one sample. Set SampleTime.");
        }

        ExpressionGraph? step = ParseEquation(context, system, dynamics);
        system = system with
        {
            Derivative = dynamics?.Name == Derivative ? step : null,
            Transition = dynamics?.Name == Transition ? step : null,
            Measurement = ParseEquation(context, system, MethodParser.Single(context, Measurement)),
        };
        return context.HasErrors ? null : system;
    }

    private static ExpressionGraph? ParseEquation(ParseContext context, SystemDeclaration system, WrittenAttribute? method)
    {
        if (method is null)
        {
            return null;
        }

        (string kind, EquatableArray<SignalDeclaration> results) = method.Name == Measurement
            ? (Output, system.Outputs)
            : (State, system.States);
        if (results.Count == 0 || system.States.Count == 0)
        {
            context.Report(Rules.MissingSignals, method.Location.Span, $"A [{method.Name}]", results.Count == 0 ? kind : State);
            return null;
        }

        ExpressionGraph? equation =
            MethodParser.Parse(context, method, [.. system.Variables.Select(s => s.Name)], [.. results.Select(s => s.Name)]);
        if (equation is null)
        {
            return null;
        }

        // Small equations need not be differentiated to know.
        if (OperationsPerDerivative * equation.Nodes.Count * equation.Variables > JacobianLimit
            && equation.Jacobian().Nodes.Count is > JacobianLimit and var size)
        {
            context.Report(
                Rules.TooLarge,
                method.Location.Span,
                $"Its Jacobian has {size} operations, past the limit of {JacobianLimit}. Simplify it.");
        }

        double[] values = equation.Evaluate([.. system.Variables.Select(signal => signal.Nominal)]);
        for (int i = 0; i < values.Length; i++)
        {
            (string subject, double expected, double time) = method.Name switch
            {
                Derivative => ("the derivative of ", 0, system.SampleTime ?? 1),
                Transition => ("the next ", results[i].Nominal, 1),
                _ => ("the measured ", results[i].Nominal, 1.0),
            };
            if (!(Math.Abs(values[i] - expected) * time <= RestTolerance * (results[i].Max - results[i].Min)))
            {
                context.Report(Rules.NotAtRest, method.Location.Span, $"{subject}'{results[i].Name}'", values[i], expected);
            }
        }

        return equation;
    }
}
