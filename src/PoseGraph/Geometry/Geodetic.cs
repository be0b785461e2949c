namespace PoseGraph.Geometry;

/// <summary>A place on the WGS 84 ellipsoid. As an origin, it gives a frame with x east, y north and z up.</summary>
/// <param name="Latitude">In degrees.</param>
/// <param name="Longitude">In degrees.</param>
/// <param name="Altitude">In metres.</param>
internal readonly record struct Geodetic(double Latitude, double Longitude, double Altitude)
{
    private const double EquatorialRadius = 6378137, EccentricitySquared = 6.69437999014e-3;

    /// <summary>Each step gains over two digits of latitude.</summary>
    private const int LatitudeSteps = 8;

    /// <summary>The rows are east, north and up, in the frame that is fixed to the Earth's centre.</summary>
    private Matrix3 Axes
    {
        get
        {
            (double sinLatitude, double cosLatitude) = double.SinCosPi(Latitude / 180);
            (double sinLongitude, double cosLongitude) = double.SinCosPi(Longitude / 180);
            return new Matrix3(
                new Point3(-sinLongitude, cosLongitude, 0),
                new Point3(-sinLatitude * cosLongitude, -sinLatitude * sinLongitude, cosLatitude),
                new Point3(cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude));
        }
    }

    private Point3 FromEarthCentre
    {
        get
        {
            Point3 up = Axes.Z;
            double normal = NormalRadius(up.Z);
            return (normal + Altitude) * up - new Point3(0, 0, EccentricitySquared * normal * up.Z);
        }
    }

    /// <summary>Where another place lies in this origin's frame, in metres.</summary>
    public Point3 ToLocal(Geodetic place) => Axes * (place.FromEarthCentre - FromEarthCentre);

    /// <summary>The inverse of <see cref="ToLocal"/>.</summary>
    public Geodetic FromLocal(Point3 local)
    {
        Point3 point = FromEarthCentre + Axes.TransposeTimes(local);
        double fromAxis = double.Hypot(point.X, point.Y);
        double latitude = double.DegreesToRadians(Latitude);
        for (int step = 0; step < LatitudeSteps; step++)
        {
            double sine = Math.Sin(latitude);
            latitude = Math.Atan2(point.Z + EccentricitySquared * NormalRadius(sine) * sine, fromAxis);
        }

        (double sin, double cos) = Math.SinCos(latitude);
        double altitude = fromAxis * cos + point.Z * sin - EquatorialRadius * EquatorialRadius / NormalRadius(sin);
        return new Geodetic(
            double.RadiansToDegrees(latitude), double.RadiansToDegrees(Math.Atan2(point.Y, point.X)), altitude);
    }

    public override string ToString() => $"latitude {Latitude:F9}, longitude {Longitude:F9}, altitude {Altitude:F3} m";

    private static double NormalRadius(double sinLatitude) =>
        EquatorialRadius / Math.Sqrt(1 - EccentricitySquared * sinLatitude * sinLatitude);
}
