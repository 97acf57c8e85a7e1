namespace KoopmanDsl.Design.Tests;

/// <summary>IsCertified beside the region: the past inputs, and the newest reading.</summary>
public class AssumptionWatchTests
{
    private static readonly PlantEquations Plant = TruePlants.FirstOrder((x, u) => (1.1 * x) + (0.5 * u) + (0.2 * u * x));

    [Theory]
    [InlineData(DesignMethod.Structured, Coordinates.InputOutput, 1)]
    [InlineData(DesignMethod.Structured, Coordinates.InputOutput, 2)]
    [InlineData(DesignMethod.Structured, Coordinates.State, 1)]
    [InlineData(DesignMethod.Lifted, Coordinates.State, 1)]
    public void A_reading_that_the_model_rules_out_ends_the_certificate_inside_the_region(
        DesignMethod method, Coordinates coordinates, int delay)
    {
        LiftingSpec lifting = Plant.Lifting(delay, 1) with { Coordinates = coordinates };
        Controller controller = ControllerDesign.Run(new(lifting) { Method = method, Radius = 1 }, Plant.Simulate(300, delay + 1, 1));
        double[] state = [0.1];
        bool Step(double push = 0)
        {
            state[0] += push;
            Plant.Step(state, [controller.Step(state[0])]);
            return controller.IsCertified;
        }

        Assert.All(Enumerable.Range(1, 500), sample => Assert.Equal(sample >= delay, Step()));
        Assert.False(Step(push: 0.02));
        Assert.InRange(controller.Level, 0, 1);
        Assert.True(Enumerable.Range(0, delay + 1).Select(_ => Step()).ToArray()[^1]);
    }

    [Fact]
    public void A_recorded_state_is_not_held_to_the_input_that_came_with_it()
    {
        Controller controller =
            ControllerDesign.Run(new(Plant.Lifting(1, 1) with { Coordinates = Coordinates.State }), Plant.Simulate(300, 2, 1));
        double[] state = [0.3], input = [0];
        for (int sample = 0; sample < 10; sample++)
        {
            controller.Record(input, state);
            controller.Command(input);
            Plant.Step(state, input);
            Assert.True(controller.IsCertified);
        }
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(3.01, false)]
    [InlineData(-3.01, false)]
    public void The_region_ends_where_a_past_input_leaves_its_range(double input, bool isCertified)
    {
        Controller controller = ControllerDesign.Run(new(TruePlants.Paper.Lifting(2, 1)), TruePlants.Paper.Simulate(500, 3, 1));
        controller.Record([0], [0]);
        controller.Record([input], [0]);

        Assert.InRange(controller.Level, 0, 1);
        Assert.Equal(isCertified, controller.IsCertified);
    }
}
