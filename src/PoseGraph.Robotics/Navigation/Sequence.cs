using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Runs one controller and then, if that one has arrived, another.</summary>
internal sealed class Sequence(IController first, IController second) : IController
{
    public Outcome? Conclusion => Current.Conclusion;

    private IController Current => first.Conclusion == Outcome.Reached ? second : first;

    public Twist Step(in Senses senses) => Current.Step(senses);
}
