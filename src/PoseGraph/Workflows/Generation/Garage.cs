using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Generation;

/// <summary>Storeys of aisles along x. A spiral ramp, one turn a storey, touches each at its origin.</summary>
/// <param name="Storeys">At least 2.</param>
/// <param name="Aisles">An even number, so that driving them all ends on the side where it began.</param>
internal sealed record Garage(int Storeys, int Aisles)
{
    private const double Height = 3.5, AisleGap = 7, RampRadius = 6, Left = -8, LongestStep = 2;
    private const int RampCorners = 24;

    private double Right => AisleGap * Aisles;

    private double Back => AisleGap * (Aisles - 1);

    /// <summary>Up through every aisle of every storey, and down again with a lap of each.</summary>
    public static Route Tour(int poses, Random random)
    {
        var garage = new Garage(Math.Max((int)Math.Round(Math.Cbrt(poses / 25.0)), 2), Aisles: 4);
        while (LengthOf(garage.Corners()) < poses)
        {
            garage = garage with { Aisles = garage.Aisles + 2 };
        }

        Point3[] corners = [new(2, 0, 0), .. garage.Corners().Select(corner => corner + new Point3(Sway(), Sway(), 0))];
        return new Route(corners, Math.Min(LengthOf(corners) / (poses + 1), LongestStep), Sight: 2);

        double Sway() => 0.4 * (random.NextDouble() - 0.5);
    }

    private static double LengthOf(Point3[] corners) =>
        corners.Zip(corners.Prepend(default), (to, from) => (to - from).Length).Sum();

    private static IEnumerable<Point3> Ramp(int storey, int direction) =>
        Enumerable.Range(1, RampCorners).Select(corner =>
        {
            double turns = (double)direction * corner / RampCorners;
            (double sine, double cosine) = Math.SinCos(Math.Tau * turns);
            return new Point3(RampRadius * sine, RampRadius * (cosine - 1), Height * (storey + turns));
        });

    private Point3[] Corners()
    {
        List<Point3> corners = [];
        for (int storey = 0; storey < Storeys; storey++)
        {
            for (int aisle = 0; aisle < Aisles; aisle++)
            {
                (double entry, double exit) = aisle % 2 == 0 ? (Left, Right) : (Right, Left);
                Drive(
                    storey, aisle == 0 ? [new(exit, 0)] : [new(entry, aisle * AisleGap), new(exit, aisle * AisleGap)]);
            }

            Drive(storey, [new(Left, 0), default]);
            corners.AddRange(storey + 1 < Storeys ? Ramp(storey, 1) : []);
        }

        // Round a block on the roof, to face the way down.
        Drive(Storeys - 1, [new(Right, 0), new(Right, AisleGap), new(Right / 2, AisleGap), new(Right / 2, 0), default]);
        for (int storey = Storeys - 2; storey >= 0; storey--)
        {
            corners.AddRange(Ramp(storey + 1, -1));
            Drive(storey, [new(Left, 0), new(Left, Back), new(Right, Back), new(Right, 0), default]);
        }

        return [.. corners];

        void Drive(int storey, Point2[] places) =>
            corners.AddRange(places.Select(place => new Point3(place.X, place.Y, storey * Height)));
    }
}
