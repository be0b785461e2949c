using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Mazes;

/// <summary>A side of a cell, or a heading, in quarter turns anticlockwise from the x axis.</summary>
internal enum Compass
{
    East,
    North,
    West,
    South,
}

/// <summary>A square of a maze, counted from 0 at the bottom left.</summary>
internal readonly record struct Cell(int Column, int Row)
{
    public Cell Next(Compass side) => side switch
    {
        Compass.East => new(Column + 1, Row),
        Compass.North => new(Column, Row + 1),
        Compass.West => new(Column - 1, Row),
        _ => new(Column, Row - 1),
    };
}

internal static class Compasses
{
    public static readonly Compass[] All = [Compass.North, Compass.East, Compass.West, Compass.South];

    /// <summary>After so many quarter turns anticlockwise.</summary>
    public static Compass Turned(this Compass heading, int quarters) => (Compass)(((int)heading + quarters) & 3);

    public static double Radians(this Compass heading) => Angle.Wrap((int)heading * Math.PI / 2);

    public static Compass Nearest(double radians) =>
        Compass.East.Turned((int)Math.Round(Angle.Wrap(radians) / (Math.PI / 2)));
}
